"""What exports call each column. The short capitals among them, such as MATNR, are SAP's."""

import re
import unicodedata
from functools import lru_cache

_COUNTS = (
    "quantity qty qnty quant pcs pieces units menge anzahl ilosc quantite qte cantidad aantal "
)
_ORDERED = "order* ordered* pick* quantitytopick qtytopick kwmeng auftragsmenge "
_ORDERED_ABROAD = "besteld* bestelde* commandee* pedida* zamowiona* bestellmenge"
_ON_HAND = "onhand onhand* stock* qoh bestand "
_AVAILABLE = (
    "available available* avail avail* availablestock availabletopick availabletopromise atp free "
    "free* freestock availableqtytotake unreserved* verme verfugbar verfugbarerbestand verfbestand "
    "verfugbaremenge dostepne iloscdostepna disponible disponible* stockdisponible beschikbaar "
    "beschikbaar* beschikbarevoorraad vrijevoorraad "
)
_RECEIVED = (
    "received receiveddate datereceived receivedon receivedat receiptdate receivingdate "
    "goodsreceipt goodsreceiptdate grdate putawaydate inbounddate arrivaldate datein indate "
    "incomingdate wdatu wareneingang eingangsdatum dataprzyjecia"
)
_SHIP_DATES = "shipdate shippingdate shipmentdate deliverydate scheduleddate lieferdatum"
_LOT = (
    "lot# lotname lotserial# seriallot# lotbatch# batchlot# charge# chargen# charg partia nrpartii "
    "numerpartii lote# partij# requestedlot "
)
_SITE = (
    "site# sitename warehouse# warehousename whse# whs# wh# plant# plnt facility# dc werk werks "
    "lgnum lager lagernummer standort magazyn magazijn# entrepot almacen sourcewarehouse "
    "fulfillmentcenter fulfilmentcentre "
)

# For each column, its headers in tiers. A later tier counts only where no earlier one is present.
# "order#" stands for "order" alone, and for "order" followed by no, number, id, code and the like.
# "open*" stands for "open qty", "qty open", "open quantity" and "quantity open".
# "orderdate" also stands for "order dt".
_TIERS = {
    "order": (
        "order# salesorder# customerorder# so# ord# auftrag# auftrags# bestell# bestellung "
        "zamowienie nrzamowienia numerzamowienia commande# pedido#",
        "picklist# pickinglist# pickticket# delivery# shipment# invoice# document# doc# "
        "salesdocument transaction# basket#",
        "orderreference vbeln tranid verkaufsbeleg lieferung sourceno sourcedocument",
        "wavenumber",
    ),
    "sku": (
        "sku# item# product# article# material# part# stockcode stockno stockitem artikel# artnr "
        "produkt towar indeks kodtowaru kodproduktu produit articulo producto matnr",
        "reference# ref code ean upc gtin barcode",
        "internalreference no",
    ),
    "quantity": (
        _COUNTS + _ORDERED + _ON_HAND,
        "ordered",
        "picked*",
        "picked shipped shipped* available available* stock instock stan demand count",
        "quantitybase qtybase lfimg delivery* outstanding* open* received*",
        _ORDERED_ABROAD,
    ),
    "date": (
        "date orderdate dateordered datetime timestamp datum data fecha auftragsdatum "
        "bestelldatum datazamowienia commandedate pedidodate orderdatum besteldatum",
        "pickdate pickingdate datepicked",
        "invoicedate documentdate created createdat createdon creationdate",
        _SHIP_DATES,
        "transactiondate trandate postingdate belegdatum audat erdat released releasedat",
    ),
    "time": (
        "time ordertime timeordered timeofday uhrzeit zeit godzina heure hora",
        "createdtime creationtime entrytime postingtime releasetime picktime erzet",
    ),
    "due": (
        "due duedate dueat dueby datedue deadline shipby shipbydate cutoff promised promiseddate "
        "requireddate requiredby liefertermin termin",
        f"{_SHIP_DATES} plannedshipmentdate lfdat",
        "requesteddeliverydate promiseddeliverydate commitmentdate wunschlieferdatum",
    ),
    "due_time": ("duetime cutofftime shipbytime", "shiptime deliverytime"),
    "batch": ("batch# pickbatch# batchtransfer", "tour# cart# trolley#"),
    "wave": ("wave# pickwave# welle fala",),
    "priority": ("priority prio orderpriority deliverypriority lprio prioritat priorytet", "rush"),
    "status": (
        "status linestatus itemstatus",
        "orderstatus documentstatus deliverystatus shipmentstatus shippingstatus pickstatus "
        "fulfillmentstatus fulfilmentstatus overallstatus auftragsstatus lieferstatus gesamtstatus "
        "gbstk gbsta lfstk lfsta statut estado state sostatus salesorderstatus orderstate stage "
        "etat zamowieniastatus commandestatus pedidostatus docstatus lineitemfulfillmentstatus",
    ),
    "cancelled": (
        "cancelled canceled cancelled* canceled* cancel storno storniert storniertemenge void "
        "voided deleted anulowane geannuleerd annule annulee anulado cancelado",
    ),
    "rejection": (
        "reasonforrejection rejectionreason abgru absagegrund cancelledat canceledat cancelreason "
        "cancellationreason stornogrund",
    ),
    "shipped": (
        "shipped shipped* delivered delivered* fulfilled fulfilled* quantityfulfilledreceived "
        "isshipped completelyshipped completed closed isclosed done geliefert geliefertemenge "
        "geleverd geleverd* livree* entregada* wydana* zrealizowana*",
        "shippeddate dateshipped shippedat shippedon fulfilledat actualgoodsissuedate "
        "orderlinesdeliveryquantity",
    ),
    "outstanding": ("outstanding* open* remaining* qtytodeliver offenemenge restmenge restante*",),
    "available": (_AVAILABLE + "pickable sellable saleable",),
    "reserved": (
        "reserved reserved* reservedstock allocated allocated* alloc alloc* committed committed* "
        "assigned* pick* picked* reservedfor allocatedto reservedqtyforproduction ausme reserviert "
        "reserviertemenge zarezerwowane rezerwacja reservado reservada* reservee* zarezerwowana* "
        "gereserveerd gereserveerd*",
    ),
    "picked": (
        "picked picked* completelypicked packed* pikmg kommissioniert kommissioniertemenge",
    ),
    "blocked": (
        "blocked blocked* isblocked blockedstock blockmovement stockremovalblock removalblock "
        "locked hold hold* onhold onhold* held held* holdcode holdreason qchold qualityhold "
        "quarantine quarantine* quarantined quarantined* inquarantine damaged damaged* "
        "qualityinspection inqualityinsp inspection* restricteduse unavailable unavailable* speme "
        "insme skzua gesperrt sperre sperrbestand sperrkennzeichen zablokowane blokada zablokowany "
        "zablokowana* auslagersperre inqualitatsprufung geblokkeerd geblokkeerd* bloque bloquee* "
        "bloqueado bloqueada* expired",
    ),
    "zone": ("zone# area bintype# locationtype storagetype subinventory lagertyp strefa",),
    "site": (_SITE,),
    "lot": (_LOT, "batch# inventorynumber"),
    "size": ("size# shoesize itemsize grosse groesse rozmiar taille talla maat pointure",),
    "colour": (
        "colour# color# farbe kolor couleur kleur",
        "colourname colorname",
    ),
    "variant": ("variant# variante variation itemvariant wariant",),
    "unit": (
        "unit uom# um unitofmeasure# unitofmeasurement orderunit salesunit orderuom salesuom vrkme "
        "einheit mengeneinheit me jm jednostka jednostkamiary unite unidad eenheid udm "
        "unitemesure unidadmedida",
        "stockuom stockunit baseunit baseuom baseunitofmeasure bun meins basismengeneinheit bme",
        "units",
    ),
    "pack_size": (
        "packsize pack* casesize case* casepack cartonsize carton* boxsize unitsperpack "
        "unitspercase unitsperbox unitspercarton qtyperpack qtypercase qtyperbox piecesperbox "
        "pcsperbox qtyperunitofmeasure qtyperuom conversionfactor uomconversionfactor umrez vpe",
    ),
    "description": (
        "description itemdescription productdescription materialdescription itemname productname "
        "maktx bezeichnung artikelbezeichnung opis nazwa designation descripcion",
        "name displayname title",
    ),
    "aisle": ("aisle# aislename alley# gang gasse alejka aleja allee pasillo",),
    "position": ("position# pos bay# cell# cellule pozycja", "slot# column section fach platz"),
    "side": ("side aisleside seite strona",),
    "level": ("level# lvl tier ebene poziom niveau", "shelf z"),
    "location": (
        "location# locations loc# bin# binlocation storagebin picklocation locator lagerplatz "
        "lagerplatzcode lgpla lokalizacja emplacement ubicacion locatie#",
        "storagelocation stocklocation originallocation slot# address",
    ),
    "node": ("node#",),
    "x": ("x xcoord xcoordinate coordx posx xpos",),
    "y": ("y ycoord ycoordinate coordy posy ypos",),
    "received": (_RECEIVED,),
    "storage_time": ("storagetime storagedays daysinstock daysinstorage", "age agedays"),
    "expires": (
        "expires expiry expirydate expiration expirationdate expdate expireson expiresat "
        "bestbefore bestbeforedate bbd useby usebydate mhd verfallsdatum datawaznosci",
        "exp sled sledbbd shelflifeexpirationdate shelflifeexpdate vfdat lotexpiry batchexpiry "
        "batchexpirydate lotexpirationdate expiredate validuntil haltbarbis ablaufdatum dlc dluo "
        "mindesthaltbarkeitsdatum terminwaznosci caducidad caducidaddate vencimientodate bbe ddm "
        "peremptiondate mhdverfallsdatum terminprzydatnosci sellby sellbydate tht thtdate "
        "vervaldatum houdbaarheidsdatum lotserialnumberexpirationdate",
    ),
    "boxed_quantity": ("boxed boxed*",),
    "weight": (
        "weight unitweight itemweight grossweight mass gewicht waga masa",
        "netweight weightperunit brgew",
    ),
    "volume": ("volume unitvolume itemvolume vol cube volumen objetosc",),
    "width": ("width unitwidth itemwidth shelfwidth breite szerokosc",),
    "height": ("height unitheight itemheight shelfheight hohe wysokosc",),
    "depth": ("depth unitdepth itemdepth shelfdepth tiefe glebokosc", "length lange dlugosc"),
    "slots": ("slots slotsneeded slotcount numberofslots",),
    "slot_capacity": ("slotcapacity unitsperslot unitsperbin bincapacity", "capacity max*"),
}
# Where a kind of table calls a column otherwise. The floor's own tables have the last three.
_IN_TABLE: dict[str, dict[str, tuple[str, ...]]] = {
    "orders": {
        "lot": (_LOT, "batch#"),
        "unit": (*_TIERS["unit"], "su"),  # In stock, it is a storage unit.
        "blocked": ("hold onhold orderhold credithold blocked deliveryblock liefersperre lifsk",),
    },
    "stock": {
        # In orders, these are as often where the goods go.
        "site": (_SITE + "branch# store# depot# magasin centro vestiging distributioncenter",),
        "quantity": (
            _COUNTS + _ON_HAND + "actual* totalstock gesme gesamtbestand",
            "stock instock stan count unrestricted unrestricteduse unrestrictedstock labst "
            "freiverwendbar balance* quantitybase qtybase inventoried* inventory physical* "
            "voorraad existencias",
            _AVAILABLE,
            _ORDERED + "ordered picked picked* shipped shipped* demand",
        ),
        "status": (
            "status stockstatus inventorystatus lotstatus batchstatus binstatus locationstatus "
            "qualitystatus qcstatus qastatus holdstatus itemstatus stocktype stockcategory "
            "stockcat condition disposition availability quality state bestq bestandsart "
            "bestandsqualifikation zustand statut estado etat voorraadstatus zapasustatus "
            "bestandsstatus inventorystate stockstate",
        ),
    },
    "receipts": {
        "quantity": (_COUNTS + "received* receipt* accepted*", "ordered* quantitybase qtybase"),
        "date": (f"{_RECEIVED} date datetime timestamp datum data fecha", "postingdate budat"),
    },
    "nodes": {"node": ("node# point label labels name", "id")},
    "paths": {
        "from": ("from fromnode source start",),
        "to": ("to tonode target end",),
        "length": ("length distance",),
        "one_way": ("oneway directed",),
        "picking": ("picking pickable",),
    },
}
# These may hold a weekday, a time or a place, so they are the orders' date only if they hold dates.
MAYBE_DATES = (
    "orderedat orderedon placedat placedon orderdatetime ordertimestamp orderts orderday ordertime "
    "day tag dzien jour dia dag workday businessday pickday pickedat pickedon pickdatetime "
    "picktimestamp pickts picktime createddate datecreated releasedate time ts"
)
_SUFFIXES = ("", "no", "nr", "nbr", "num", "number", "nummer", "id", "code", "ref")
_UNIT = re.compile(r"\s*[(\[].*[)\]]$|(?<=\w)[\s_](kg|g|lbs?|mm|cm|m|m3|cm3|l|pcs|days)$")
# How Odoo and ERPNext head the columns of an order's lines.
OF_A_LINE = re.compile(
    r"^(order[ _]lines?|operations|stock moves)/|\((items|item locations|[\w ]+ item)\)$", re.I
)
# The words that say what kind of thing a column holds, and those that say nothing.
_KINDS = {
    word: kind
    for kind, words in {
        "qty": "qty quantity quantite qte cantidad ilosc aantal hoeveelheid menge",
        "no": "n no nr numero num",
        "code": "code codigo",
        "date": "date dt datum fecha",
        "status": "status statut estado",
        "": "is flag de d du del la en",
    }.items()
    for word in words.split()
}
_OF_A_STATUS = ("code", "description", "desc", "name", "text")
_REWORDED = 10  # Added to the tier of a header that is known only in other words.

FIELDS = tuple(_TIERS)


def _spellings(word: str) -> list[str]:
    stem = word.rstrip("#*")
    if word.endswith("*"):
        return [stem + "qty", "qty" + stem, stem + "quantity", "quantity" + stem]
    if word.endswith("date") and word != "date":
        return [word, word.removesuffix("date") + "dt"]
    return [stem + suffix for suffix in _SUFFIXES] if word.endswith("#") else [word]


@lru_cache
def _meanings(table: str) -> dict[str, dict[str, int]]:
    meanings: dict[str, dict[str, int]] = {}
    for field, tiers in (_TIERS | _IN_TABLE.get(table, {})).items():
        for tier, words in enumerate(tiers):
            for word in words.split():
                for spelling in _spellings(word):
                    meanings.setdefault(spelling, {}).setdefault(field, tier)
    return meanings


def unaccented(text: str) -> str:
    """Return text in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    """Reduce a header to its lower-case letters and digits, without accents."""
    return "".join(filter(str.isalnum, unaccented(header)))


def meanings(header: str, table: str = "") -> dict[str, int]:
    """Return the columns that a header may name, each with its tier; 0 is the most usual."""
    if len(header) > 60:
        return {}
    known = _meanings(table)
    # Odoo names the fields of an order's lines by their path, as in "Order Lines/Product".
    text = re.sub(r"^(order[ _]lines?|operations|stock moves)/(.*/)?", "", header.strip().lower())
    spellings = map(plain, (header, text, _UNIT.sub("", text)))
    if found := next((known[spelling] for spelling in spellings if spelling in known), {}):
        return found
    return {field: tier + _REWORDED for field, tier in known.get(_reworded(text), {}).items()}


def _reworded(header: str) -> str:
    """Spell a header as the lists do: N° de lot as lotno, and Status Code as status."""
    words = [_KINDS.get(word, word) for word in re.findall(r"[^\W_]+", unaccented(header))]
    words = list(filter(None, words))
    if words[-2:-1] in (["status"], ["disposition"]) and words[-1] in _OF_A_STATUS:
        words.pop()
    if words and words[0] in _KINDS.values():
        words.append(words.pop(0))
    return re.sub("^is(?=[a-z]+ed$)", "", "".join(words))

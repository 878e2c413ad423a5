"""What planners call things in English, German, Spanish, Portuguese and French, without case, accents or spaces."""

from fsiw_engine.files.reading.options import Role


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


JOB_NOUNS = _words(
    """job jobs order orders workorder productionorder shoporder manufacturingorder salesorder wo po mo task tasks
    prodorder mfgorder processorder plannedorder customerorder joborder jobcard worksorder
    auftrag auftrage auftrags fertigungsauftrag fertigungsauftrags produktionsauftrag produktionsauftrags fa
    kundenauftrag kundenauftrags prozessauftrag planauftrag werkstattauftrag betriebsauftrag
    trabajo trabajos pedido pedidos orden ordenes ordentrabajo ordenfabricacion ordenproduccion tarea tareas ot
    trabalho ordem ordemproducao ordemservico ordemfabrico encomenda tarefa tarefas
    commande commandes ordre ordrefabrication of travail travaux tache taches zadanie zlecenie ordine commessa
    订单 订单号 工件"""
)
PIVOT_CORNERS = _words("rowlabels zeilenbeschriftungen etiquetasfila rotuloslinha etiquetteslignes")
# These name the jobs only where no column has one of the nouns above.
NAMING_NOUNS = PIVOT_CORNERS | _words(
    """name id lot batch ticket traveler traveller serial so part item product article sku
    los charge teil artikel produkt bezeichnung
    nombre lote pieza producto articulo nome peca produto artigo nom piece produit reference referencia ref"""
)
ALSO_ORDERS = _words("op os")  # ordem de produção or de serviço, where it heads the first column
NUMBER_WORDS = _words("no nr num number nummer numero n id code codigo cod key index idx name nombre nome nom ref")
ROLE_WORDS: dict[Role, frozenset[str]] = {
    "family": _words(
        """family families productfamily partfamily setupfamily jobfamily productgroup setupgroup group
        familie produktfamilie teilefamilie rustfamilie produktgruppe rustgruppe artikelgruppe warengruppe gruppe
        familia familiaproducto familiaproductos familiaproduto familiaprodutos grupo
        famille familleproduit familleproduits groupe"""
    ),
    "quantity": _words(
        """quantity qty qnty orderquantity orderqty pieces pcs units count lotsize batchsize
        menge anzahl stuck stueck stuckzahl stueckzahl stk losgrosse losgroesse auftragsmenge bestellmenge sollmenge
        vorgangsmenge planmenge fertigungsmenge gesamtmenge
        cantidad cant piezas unidades uds quantidade qtd qtde quant pecas quantite qte nombrepieces nbpieces
        quantita ilosc aantal 数量"""
    ),
    "release": _words(
        """release released ready available availablefrom availability earliest earlieststart notbefore arrival rj
        startdate freigabe freigegeben verfugbar verfugbarab fruhesterstart fruhesterbeginn starttermin startdatum
        bereitstellung liberacion lanzamiento disponible disponibledesde disponibilidad fechainicio llegada
        eckstarttermin eckstart finicio dtinicio
        liberacao lancamento disponivel disponibilidade datainicio chegada
        lancement liberation disponibilite dispo datedebut auplustot debutauplustot"""
    ),
    "due": _words(
        """due dueby dueon dd dj deadline delivery deliverby promised promise needby needed required requiredby
        shipdate shipby enddate finishby targetdate
        termin liefertermin lieferdatum lieferung fallig faellig falligam falligkeit faelligkeit falligkeits frist
        endtermin enddatum kundentermin wunschtermin solltermin fertigstellung fertigstellungs
        entrega vencimiento vence plazo plazoentrega limite limiteentrega fechafin compromiso
        prazo prazoentrega vencimento datafim echeance delai livraison delailivraison datefin due auplustard
        consegna scadenza 交期"""
    ),
    "note": _words(
        """note notes comment comments remark remarks notiz notizen bemerkung bemerkungen kommentar anmerkung hinweis
        nota notas comentario comentarios observacion observaciones observacao observacoes obs
        remarque remarques commentaire commentaires observation observations"""
    ),
    "machine": _words(
        """machine machines station stations workstation workcenter workcentre resource stage subdivision department
        maschine maschinen arbeitsplatz anlage ressource stufe maquina maquinas estacion centrotrabajo recurso puesto
        estacao posto centrotrabalho poste postetravail postecharge maszyna macchina
        resourcegroup machinegroup machinecenter machinecentre workctr wc maschinengruppe arbpl centrecharge"""
    ),
    "step": _words(
        """step steps operation operations op opr oper opseq operseq oprseq sequence seq routing process
        schritt arbeitsgang arbeitsgangs vorgang vorgangs avo reihenfolge folge paso operacion secuencia etapa fase
        proceso passo operacao sequencia processo etape phase"""
    ),
    "time": _words(
        """time times duration processingtime processtime proctime runtime cycletime optime operationtime p pt pij
        zeit dauer bearbeitungszeit laufzeit vorgabezeit tiempo duracion tiempoproceso tiempoprocesamiento
        tempo duracao tempoprocessamento tempoprocesso temps duree tempsoperatoire tempstraitement"""
    ),
    "unit": _words("unit timeunit uom einheit zeiteinheit unidad unidade unite"),
}
# These give the role also within a longer heading, such as “Customer due date”.
TELLING_WORDS: dict[Role, frozenset[str]] = {
    "due": _words("due deadline liefertermin falligkeit entrega vencimiento vencimento echeance livraison"),
    "release": _words("release freigabe liberacion liberacao lancement"),
    "quantity": _words("quantity qty menge stuckzahl cantidad quantidade qtd quantite qte"),
    "family": _words("family familie familia famille"),
}
ALSO_STATIONS = _words("delivery lieferung entrega livraison ready bereitstellung fertigstellung")
# A column of dates holds the due dates if a word of its heading begins like this, and no other column has them.
DUE_STEMS = tuple(
    _words(
        """need req ship promis target etd finish complet end dispatch deliv liefer lt bedarf wunsch eckend fertig
        versand neces envio exped compromi prevista previsao fin fim termino besoin souhait"""
    )
)
START_WORDS = _words("start begin beginn inicio debut")
CLOCK_WORDS = _words("time uhrzeit zeit hora horario heure")
DATE_WORDS = _words("date dates datum time at fecha data dt hora heure")
FILLERS = _words("de del da do du des d la le l the")
TOTAL_WORDS = _words(
    """total totals sum subtotal grandtotal overall summe summen gesamt gesamtsumme gesamtergebnis zwischensumme
    insgesamt ergebnis suma totales totalgeneral soma totais totalgeral somme totaux soustotal razem totale 合计 合計
    average avg mean durchschnitt mittelwert promedio moyenne gesamtzeit gesamtdauer minimum maximum median makespan"""
)
# Rows about the machines that stand below the jobs.
SUMMARY_WORDS = _words(
    """capacity available remaining utilisation utilization load workload count kapazitat verfugbar auslastung belastung
    anzahl capacidad capacidade disponible disponivel carga ocupacion ocupacao utilizacion utilizacao capacite charge"""
)
CAPACITY_WORDS = _words("capacity kapazitat capacidad capacidade capacite")
OTHER_TABLE_WORDS = _words("from von de desde shift shifts schicht turno equipe parameter legend legende")
PIVOT_PREFIXES = ("Sum of ", "Summe von ", "Suma de ", "Soma de ", "Somme de ")
# Columns that hold times, but never a machine's.
OTHER_TIMES = _words(
    """start end wait waiting idle slack lateness tardiness lead leadtime margin shift schicht turno ende inicio fin fim
    debut actual queue move ist istzeit liegezeit wartezeit transportzeit durchlaufzeit lieferzeit uhrzeit real espera
    attente reel done progress"""
)
# Columns that hold numbers, but no machine's times unless a unit says so, as in Drawing (min).
OTHER_WORDS = OTHER_TIMES | _words(
    """priority prio weight weights wj penalty cost costs price value amount revenue customer client drawing material
    position pos row rank week year month day kw revision rev version length width height thickness diameter size colour
    color status type category zip phone seed description unnamed level kg mm cm eur usd temperature urgency force speed
    rate pallets dringlichkeit urgencia urgence prioritat prioritaet gewicht kosten preis wert betrag kunde kunden
    zeichnung woche jahr lange breite hohe dicke durchmesser farbe typ prioridad peso coste costo precio valor importe
    cliente plano semana ano largo ancho espesor tipo prioridade custo preco desenho largura comprimento espessura
    priorite poids cout prix valeur montant dessin semaine annee longueur largeur epaisseur couleur scrap yield
    efficiency oee stock inventory operators workers crew percent volume rush urgent hot flag ausschuss bestand
    mitarbeiter merma operarios volumen refugo estoque operadores rebut effectif"""
)
# The same, but only as the whole heading: a “Paint line” is a station.
OTHER_HEADINGS = _words(
    """line plant site company warehouse age days daysleft dayslate area region zone vendor supplier route lt
    linie zeile werk standort lager kostenstelle disponent lieferant tage linea planta centro almacen proveedor dias
    linha filial armazem fornecedor ligne usine depot magasin fournisseur jours"""
)
# How the names of stations begin.
STATION_STEMS = tuple(
    _words(
        """saw cut drill mill lathe turn grind weld paint coat assembl pack test inspect press bend punch polish wash
        clean dry oven cnc laser deburr sand print mix fill finish stamp mould mold cast heat cure qc fabricat machining
        sage saege schneid zuschn bohr fras fraes dreh schleif schweiss lack montage pruf verpack stanz bieg polier ofen
        sierra corte cortad taladr fres torno rectific soldad pint montaje ensambl embal empaqu prensa pulido lavado
        horno serra furad furac montagem dobra usina forno scie sciage decoup percage perceuse frais tournage soud
        peint pliage emball controle
        prep check label harden anneal plating anodi galvani blast sew dye glue bond solder rivet forming forg honing
        hart haert wasch kanten abkant entgrat strahl beschicht reinig trock kleb endmontage vormontage endkontrolle
        pleg dobl cosido costura secado secagem acabad acabament solda lavag polim retific etiquet inspec estampa
        ebavur sechage finition polissage poncage nettoy cintrage"""
    )
)
PIECE_WORDS = _words(
    """piece pieces pc pcs part unit item each ea stuck stueck stck stk st teil pieza pza pz unidad ud uds un und u
    peca unidade pce unite"""
)
# These suggest a time for one piece, without saying so.
PIECE_HINTS = _words(
    """piece pieces pc pcs each ea unit cycle takt stuck stk te stuckzeit taktzeit zykluszeit pieza piezas unitario
    ciclo peca pecas unitaire"""
)
ORDER_WORDS = _words("order job lot batch auftrag los pedido orden lote ordem commande")
SHEET_NAMES = _words("jobs orders inputdata auftrage pedidos ordenes ordens commandes")
SETUP_WORDS = _words("setup changeover changeovers rustzeit ruestzeit rusten ruesten tr reglage")
NO_VALUE = _words("null none nan nat n/a na")
LONG_UNITS = _words("day days week weeks tag tage tagen woche wochen kw dia dias semana semanas jour jours semaines")

"""The one table of words: what headers, status values and units are called, in eight languages.

Each idea has one string a language: English, German, French, Spanish, Portuguese, Italian, Chinese, Japanese.
Phrases are separated by commas. Letter case and accents do not matter, and the longest phrase wins.
An entry named "a b" stands for both ideas at once.
"""

WORDS: dict[str, tuple[str, ...]] = {
    # Logs of repairs, and totals
    "time failed between": (
        "tbf, time between failures, time between failure, times between failures, time between repairs, interfailure,"
        "inter failure, interarrival, inter arrival, since last failure, since previous failure, since last repair,"
        "between failures, between failure, between repairs, between breakdowns, gap time, gaptime",
        "ausfallabstand, zwischen ausfallen",
        "entre pannes, entre defaillances",
        "entre fallas, entre fallos, entre averias",
        "entre falhas, tef",
        "tra guasti, tra i guasti",
        "故障间隔",
        "故障間隔",
    ),
    "time meter": ("odometer, odo, meter, hourmeter, hour meter, smu, smr, tsn, csn, since new", "zahlerstand",
                   "compteur", "horometro, odometro", "horimetro, hodometro", "contaore"),
    "downtime other": (
        "downtime, down time, ttr, time to repair, repair time, repair times, repair hours, repair duration, outage,"
        "hours down, time down, minutes down, days down, time to restore, restoration time, stoppage, lost time",
        "stillstand, stillstandszeit, reparaturzeit, reparaturdauer, ausfalldauer, storungsdauer",
        "immobilisation, temps d arret, duree d arret, temps de reparation",
        "parada, tiempo de reparacion, tiempo muerto, paro",
        "tempo de reparo, tempo parado, horas paradas",
        "fermo, tempo di riparazione",
        "停机, 维修时间",
        "停止時間, 修理時間",
    ),
    "cost other": ("cost, costs, price, usd, eur", "kosten, preis", "cout, prix", "costo, coste, precio",
                   "custo, preco", "prezzo", "成本, 费用, 价格", "費用, 価格, コスト"),
    "repair other": ("repair, repairs", "reparatur, reparaturen", "reparation, reparations", "reparacion, reparaciones",
                     "reparo, reparos", "riparazione, riparazioni", "维修", "修理"),
    "restored end": ("return to service, returned to service, back in service, restored, restoration, resolved,"
                     "resolution, restart, restarted, completion, completed, closed, fixed, finished",
                     "behoben, wiederanlauf",
                     "remise en service", "restablecido, cierre", "conclusao", "ripristino", "恢复", "復旧"),
    "work-order": ("work order, workorder, wo, ticket, notification, incident, maintenance, technician,"
                   "malfunction, malfunct, inspector, mechanic, employee, work type, worktype",
                   "auftrag, storung, instandhaltung, wartung", "ordre de travail, intervention",
                   "orden de trabajo, mantenimiento", "ordem de servico, manutencao, ocorrencia", "manutenzione",
                   "工单", "保全"),
    "planned other": ("planned", "geplant", "planifie", "planificado", "planejado", "pianificato"),
    "unplanned": ("unplanned, unscheduled, emergency, reactive, trip, tripped, degraded, forced", "ungeplant",
                  "non planifie", "no planificado, emergencia", "nao planejado", "non pianificato", "非计划", "突発"),
    "priority": ("priority, severity, urgency", "prioritat", "priorite", "prioridad", "prioridade", "priorita"),
    "rate other": ("mtbf, mttf, mtbr, mtbur, mtbcf, mtbm, mcbf, mdbf, mkbf, afr, rate, fit rate, availability",
                   "ausfallrate", "taux", "tasa", "taxa", "tasso"),
    "probability other": (
        "probability, prob, fraction, proportion, reliability, unreliability, hazard, cdf, pdf, median rank",
        "wahrscheinlichkeit, zuverlassigkeit", "probabilite, fiabilite", "probabilidad, confiabilidad, fiabilidad",
        "probabilidade, confiabilidade", "probabilita, affidabilita", "可靠度, 概率", "信頼度, 確率",
    ),
    "measurement": (
        "wear, degradation, crack length, crack size, length, depth, thickness, width, height, diameter, mass, drift,"
        "increase, decrease, loss, resistance, capacity, capacitance, lumen, lumens, luminosity, luminance, intensity,"
        "sensor, signal, measurement, measured, soh, hardness, roughness, density, elongation, modulus, rms, clearance",
        "verschleiss, risslange, dicke, durchmesser, messwert, lange",
        "usure, epaisseur, longueur, diametre, mesure",
        "desgaste, espesor, longitud, diametro, medicion",
        "espessura, comprimento, medicao",
        "usura, spessore, lunghezza, misura",
        "磨损, 厚度, 长度, 直径, 退化",
        "摩耗, 厚さ, 長さ, 劣化",
    ),
    "dimension other": ("kg, mm",),
    "system thing": (
        "asset, machine, equipment, vehicle, engine, system, sys, pump, compressor, conveyor, truck, bus, aircraft,"
        "tail number, locomotive, turbine, generator, functional location, func loc, floc, equip, eqp,"
        "functional loc, fleet no, fleet number, fleet id, tag no, tag number, tag id, licence plate, license plate,"
        "computer, server, crane, robot, boiler, transformer, car, train, elevator, excavator, tractor, motor,"
        "plane, airplane, helicopter, tail, chiller",
        "anlage, maschine, fahrzeug, pumpe",
        "equipement, vehicule, systeme, pompe",
        "equipo, maquina, vehiculo, sistema, bomba",
        "equipamento, ativo, veiculo",
        "macchina, veicolo, pompa",
        "设备, 系统",
        "設備, 号機",
    ),
    "status vague": ("state, result, condition, indicator, flag, delta", "indikator", "indicateur", "indicador", "",
                     "indicatore"),
    # Clocks
    "time": (
        "time, times, life, lives, lifetime, lifetimes, lifespan, duration, survival, survival time, usage, runtime,"
        "run time, running time, uptime, operating, operating time, service life, time in service, time on test, tis,"
        "elapsed, distance, futime, follow up, followup, reading, endurance, time on wing, tso, cso,"
        "since overhaul",
        "zeit, dauer, lebensdauer, laufzeit, betriebszeit, betriebsdauer, standzeit, laufleistung, nutzungsdauer,"
        "uberlebenszeit, einsatzzeit, einsatzdauer, laufstrecke",
        "temps, duree, duree de vie, vie, temps de fonctionnement, survie",
        "tiempo, tiempos, duracion, vida, vida util, distancia, uso, supervivencia",
        "tempo, tempos, duracao, sobrevida, sobrevivencia",
        "tempi, durata, vita, percorrenza, sopravvivenza",
        "时间, 時間, 寿命, 壽命, 时长, 运行时间, 工作时间, 使用时间, 生存时间, 里程, 行驶里程",
        "稼働時間, 稼動時間, 運転時間, 使用時間, 経過時間, 生存時間, 使用期間, 走行距離",
    ),
    "age": ("age, ages", "alter", "age, anciennete", "edad, antiguedad", "idade", "eta", "年龄, 役龄, 机龄",
        "年齢, 経年"),
    "time failed": (
        "ttf, time to failure, time to fail, failtime, failure free time, failure free life",
        "event free time, event free survival",
        "ausfallzeit, ausfallzeiten, ausfallalter, ausfallzeitpunkt",
        "temps de bon fonctionnement",
    ),
    "time lower": ("ltime, tleft, tlower",),
    "time upper": ("rtime, utime, tright, tupper",),
    "age entry": ("ageentry, entryage",),
    "time status": ("time to event, event time, state end time",),
    "period": ("period, periods, lag, interval, band, range", "periode, intervall, klasse, zeitraum",
               "intervalle, tranche", "periodo, intervalo", "faixa", "intervallo, fascia", "区间, 期间", "区間, 期間"),
    # Units of age
    "unit:hours": ("hours, hour, hrs, hr, fh", "stunden, stunde, betriebsstunden, bh", "heures, heure",
                   "horas, hora", "", "ore", "小时, 小時, 小时数", "時間数"),
    "unit:days": ("days, day", "tage, tag, tagen", "jours, jour", "dias, dia", "", "giorni, giorno, gg", "天, 天数",
        "日数"),
    "unit:weeks": ("weeks, week, wk, wks", "wochen, woche", "semaines, semaine", "semanas, semana", "",
                   "settimane, settimana", "周, 周数", "週, 週数"),
    "unit:months": ("months, month, mo, mos, mis", "monate, monat, monaten", "mois", "meses, mes", "", "mesi, mese",
                    "月, 月数, 个月, 月份", "ヶ月, か月, カ月"),
    "unit:years": ("years, year, yr, yrs", "jahre, jahr, jahren", "ans, annees, annee", "anos, ano", "", "anni, anno",
                   "年, 年数, 年份"),
    "unit:minutes": ("minutes, minute, mins", "minuten", "", "minutos", "", "minuti", "分钟"),
    "unit:seconds": ("seconds, sec, secs", "sekunden", "secondes", "segundos", "", "secondi", "秒"),
    "unit:km": ("km, kms, kilometers, kilometres, kilometer", "kilometerstand", "kilometrage",
                "kilometros, kilometraje", "quilometros, quilometragem", "chilometri, chilometraggio", "公里, 千米",
        "キロ"),
    "unit:miles": ("miles, mile, mi, mileage", "meilen", "", "millas", "milhas", "miglia", "英里", "マイル"),
    "unit:cycles": ("cycles, cycle, cyc", "zyklen, lastwechsel, lastspiele, lastspielzahl, schwingspiele,"
                    "schwingspielzahl, schaltspiele", "", "ciclos", "", "cicli", "循环, 循环次数, 循环数, 周次, 次数",
                    "サイクル, サイクル数, 繰返し数, 繰り返し数, 回数"),
    "unit:thousand hours": ("kilohours, khours, khrs",),
    "unit:thousand miles": ("kilomiles",),
    "unit:thousand cycles": ("kilocycles, kcycles",),
    "unit:revolutions": ("revolutions, revs, rev", "umdrehungen", "tours", "revoluciones", "rotacoes", "giri",
        "转数", "回転数"),
    "unit:operations": ("operations, actuations, shots", "schaltungen", "manoeuvres", "operaciones", "operacoes",
        "manovre"),
    "unit:landings": ("landings, flights", "landungen", "atterrissages", "aterrizajes", "pousos", "atterraggi"),
    "unit:million cycles": ("megacycles, mcycles",),
    "measure": ("uom, unit of measure, unit of measurement", "masseinheit, zeiteinheit", "unite de mesure",
                "unidad de medida", "unidade de medida", "unita di misura", "单位", "単位"),
    "hundred": ("hundred, hundreds",),
    "thousand": ("thousand, thousands, 1000, x1000, 1000s", "tausend, tsd", "milliers", "mil", "milhares",
        "migliaia", "千"),
    "million": ("million, millions", "millionen, mio", "", "millones", "milhoes", "milioni", "百万"),
    # What became of a unit
    "failed": (
        "failed, fail, fails, failure, failing, broken, broke, dead, died, death, defective, defect, faulty, fault,"
        "fracture, fractured, cracked, ruptured, breakdown, uncensored, burnt out, burned out, worn out, bad,"
        "corrective, break, breakage, stopped working, quit working, ceased working, stopped functioning,"
        "ceased functioning, stopped operating, ceased operating, lost function, lost power, lost output",
        "ausfall, ausgefallen, defekt, kaputt, bruch, gebrochen, versagt, versagen, schaden, fehler, unzensiert,"
        "korrektiv",
        "defaillance, defaillant, defaillante, panne, en panne, casse, cassee, rupture, rompu, hs, hors service, echec,"
        "defectueux, correctif, ne fonctionne plus",
        "falla, fallo, fallado, fallada, fallido, averia, averiado, averiada, roto, rota, rotura,"
        "correctivo",
        "falha, falhou, falhado, falhada, quebra, quebrado, quebrou, avaria, avariado, defeito, corretiva",
        "guasto, guasta, guastato, rotto, rotta, rottura, fallito, cedimento, correttiva",
        "失效, 故障, 损坏, 失败, 断裂, 死亡, 不正常",
        "破損, 破断, 不良, 破壊",
    ),
    "failed plural": (
        "failures, deaths, defects, faults, events, fractures, breakdowns, defectives, n event, nevent, incidents,"
        "stops, stoppages, outages, rejects, anomalies",
        "ausfalle, ausfaelle, ausgefallene, schaden anzahl, storungen, stoerungen",
        "defaillances, pannes, defaillants",
        "fallas, fallos, averias, fallados, falladas",
        "falhas, avarias, quebras",
        "guasti, rotture",
        "故障次数, 失效次数",
        "故障回数",
    ),
    "failed not": (
        "event free,"
        "failure free, fault free, defect free, free of defects, zero failures, zero failure, w o failure, w o fault,"
        "removed before failure, replaced before failure, stopped before failure, suspended before failure,"
        "removed prior to failure, replaced prior to failure, yet to fail",
        "fehlerfrei, ausfallfrei, storungsfrei, schadensfrei", "", "", "", "", "", "故障せず, 破断せず",
    ),
    "event": ("event, observed, exact", "ereignis", "evenement", "evento", "", "", "事件", "イベント"),
    "running": (
        "running, run out, runout, runouts, survived, survive, survives, surviving, survivor, survivors, alive,"
        "working,"
        "operational, functioning, functional, active, intact, unfailed, unbroken, ok, okay, good, pass, passed,"
        "healthy,"
        "in use, in operation, ongoing, remaining, nonfailure, still going, dnf, still installed",
        "lauft, laeuft, laufend, in betrieb, intakt, intakte, durchlaufer, durchlaeufer, uberlebt, uberlebende, aktiv,"
        "in ordnung, io, i o, funktioniert, funktionsfahig, im einsatz, ohne befund",
        "en marche, en fonctionnement, fonctionne, fonctionnel, survivant, survivants, actif, operationnel, en cours",
        "funcionando, en funcionamiento, operando, operativo, operativa, en operacion, activo, superviviente,"
        "supervivientes, sobrevivientes, sobrevive, en marcha",
        "em operacao, em funcionamento, operacional, sobreviveu, sobrevivente, sobreviventes, em uso",
        "funzionante, funzionanti, in funzione, attivo, sopravvissuto, sopravvissuti, superstiti, integro,"
        "in esercizio",
        "运行, 运行中, 正常, 存活, 完好, 在用, 在役, 使用中, 工作中, 剩余",
        "稼働, 稼働中, 稼動中, 運転中, 生存, 動作中, 残存",
    ),
    "suspended": (
        "suspended, suspension, suspend, susp, right censored, rightcensored, withdrawn, withdrawal, lost, preventive,"
        "preventative, pm, end of test, test ended",
        "suspendiert, rechtszensiert, vorbeugend, praventiv",
        "suspendu, suspendue, censure a droite, preventif",
        "suspendido, suspendida, preventivo",
        "suspenso, suspensa, suspensao, preventiva",
        "sospeso, sospesa, sospensione",
        "右删失, 中止, 暂停, 悬置",
        "右打ち切り, 右側打ち切り, 中断",
    ),
    "suspended plural": ("suspensions, withdrawals, losses, n censor, ncensor", "suspensionen", "suspendus",
                         "suspensiones, suspendidos", "suspensoes, suspensos", "sospensioni, sospesi"),
    "censored": (
        "censored, censor, censoring, cens, cen",
        "zensiert, zensierung, zensur, zensierte",
        "censure, censuree, censures",
        "censura, censurado, censurada, censurados, censuras",
        "",
        "censurato, censurata, censurati",
        "删失, 截尾, 刪失, 审查",
        "打ち切り, 打切り, 打切",
    ),
    "removed": (
        "removed, removal, removals, retired, retirement, decommissioned, decommissioning, out of service",
        "ausgebaut, ausbau, entfernt, entnommen, stillgelegt, stilllegung, ausserbetriebnahme",
        "retire, retires, retrait, retraits, depose",
        "retirado, retirada, retirados, retiro, baja",
        "removido, removidos, remocao",
        "rimosso, rimossi, rimozione, ritirato, ritirati, dismesso, dismissione",
        "拆除, 退役, 移除, 撤出, 退出",
        "撤去, 取外し, 取り外し, 除去",
    ),
    "replaced": ("replaced, replacement, scrapped, repaired", "ersetzt, getauscht, austausch", "remplace, remplacement",
                 "reemplazado, reemplazo", "substituido, substituicao, troca", "sostituito, sostituzione", "更换",
        "交換"),
    "left-censored": ("left censored, leftcensored", "linkszensiert", "censure a gauche", "censura izquierda,"
                      "censurado por la izquierda", "censura a esquerda", "censura a sinistra", "左删失", "左打ち切り"),
    "interval-censored": ("interval censored, intervalcensored", "intervallzensiert", "censure par intervalle",
                          "censurado por intervalo", "censura intervalar", "censura intervallare", "区间删失",
        "区間打ち切り"),
    "status": (
        "status, outcome, f s, f or s, fs, fustat, disposition",
        "zustand, ergebnis, befund",
        "statut, etat, resultat",
        "estado, estatus, resultado, condicion, situacion",
        "situacao, condicao",
        "stato, esito",
        "状态, 狀態, 结果",
        "状態, 結果, ステータス, 判定, 状況, 有無, フラグ",
    ),
    "mode": (
        "mode, modes, cause, causes, reason, mechanism, failure mode, failure type, type of failure, failure code,"
        "fault code, fault type, defect type, failed part, failed component, failure description, symptom,"
        "complaint, problem, removal type, type of removal",
        "ursache, grund, ausfallart, ausfallursache, ausfallmodus, fehlerart, fehlerbild, schadensart, ausfallgrund,"
        "schadensbild, fehlercode",
        "type de panne, type de defaillance, motif",
        "modo, causa, motivo, tipo de falla, tipo de fallo, tipo falla, tipo de averia",
        "tipo de falha, tipo falha",
        "modalita, tipo di guasto, tipo guasto",
        "模式, 原因, 失效模式, 故障模式, 故障类型, 失效类型",
        "モード, 故障モード, 故障内容, 故障種別",
    ),
    "yes": ("yes, y, true", "ja, j, wahr", "oui, vrai", "si, verdadero", "sim, verdadeiro", "vero", "是, 有",
        "はい, あり"),
    "no": ("false", "nein, falsch", "faux", "falso", "", "", "否", "いいえ"),
    "not": ("no, not, non, none, never, without, didn t, didnt, hasn t, haven t, isn t, wasn t, doesn t",
            "nicht, kein, keine, ohne", "pas, sans, aucun, aucune",
            "sin, ninguno, ninguna", "nao, sem, nenhum, nenhuma", "senza, nessuno, nessun", "未, 无, 非, 没有",
        "なし, 無し, 無"),
    # Counts
    "count": (
        "count, counts, quantity, qty, freq, frequency, number in state, number in group, number of units, no of units,"
        "num units, n units, unit count, pieces, pcs, cnt, multiplicity, multiplier, occurrences, number off,"
        "no off, qpa",
        "anzahl, anz, menge, stuck, stueck, stuckzahl, stk, haufigkeit",
        "quantite, qte, effectif, effectifs, frequence, nb, nombre",
        "cantidad, cant, frecuencia, recuento",
        "quantidade, qtd, qtde, frequencia, contagem",
        "quantita, qta, frequenza, conteggio",
        "数量, 频数, 个数, 台数, 件数, 數量",
        "個数, 度数, 頻度",
    ),
    "number": ("number, num, n, units, items, weight, weights, wt, total", "zahl, einheiten", "unites",
               "numero, unidades", "", "", "数, 總數, 总数"),
    "inspected": (
        "inspected, tested, examined, checked, sample size, sampled, trials",
        "gepruft, geprufte, geprueft, inspiziert, untersucht, getestet, pruflinge",
        "inspectes, inspecte, inspectees, testes, controles",
        "inspeccionados, inspeccionadas, probados, ensayados",
        "inspecionados, inspecionadas, testados, ensaiados",
        "ispezionati, testati, provati, controllati",
        "检查数, 检测数, 检验数, 受检, 试验数, 样本量, 检查数量",
        "検査数, 点検数, 試験数, 検査台数",
    ),
    "inspection": ("inspection, inspections, readout", "inspektion, prufung", "controle", "inspeccion", "inspecao",
                   "ispezione", "检查", "検査, 点検"),
    "at-risk": (
        "at risk, atrisk, n risk, nrisk, risk set, entered, entering, exposed, exposure, population, on test,"
        "fleet size",
        "unter risiko, bestand, gefahrdet, risikomenge",
        "a risque, exposes, parc",
        "en riesgo, expuestos, poblacion",
        "em risco, sob risco, expostos, populacao",
        "a rischio, esposti, popolazione",
        "风险数, 在险数, 期初数, 暴露数, 处于风险, 风险集",
        "リスク集合, リスク数, 期首台数, 対象台数",
    ),
    "in-service": ("in service, inservice, in field, in the field", "im dienst, im feld", "en service", "en servicio",
        "em servico", "in servizio", "服役"),
    "cumulative": ("cumulative, cum, cumul, accumulated", "kumuliert, kumulativ", "cumule, cumules, cumulees",
                   "acumulado, acumulados, acumuladas", "", "cumulato, cumulati", "累计, 累积", "累計, 累積"),
    "shipped": (
        "ship, shipped, shipment, shipments, shipping, sale, sales, sold, delivered, delivery, produced, production,"
        "built, build, manufactured, manufacture, mfg, purchase, purchased, cohort, volume",
        "geliefert, ausgeliefert, lieferung, auslieferung, liefer, verkauft, verkauf, verkaufe, absatz, produziert,"
        "produktion, herstell, herstellung, versand, baujahr",
        "expedie, expedies, expediees, expedition, livre, livres, livraison, vendus, vente, ventes, fabrication",
        "enviados, enviadas, envio, envios, vendidos, vendidas, venta, ventas, entrega, fabricacion, produccion",
        "venda, vendas, remessa, expedidos, fabricacao, producao",
        "spediti, spedite, spedizione, venduti, vendita, vendite, consegna, produzione",
        "发货, 出货, 销量, 销售, 出厂, 生产",
        "出荷, 販売, 製造, 生産",
    ),
    "returned": (
        "returns, return, returned, claims, claim, rma",
        "rucklaufer, ruecklaeufer, retouren, reklamationen, reklamation, ruckgaben, ruckgabe",
        "retours, retour, reclamations",
        "devoluciones, devolucion, devueltos, reclamaciones, reclamos",
        "devolucoes, devolucao, devolvidos, retornos, retorno",
        "resi, reso, reclami",
        "退货, 返修, 退回, 索赔",
        "返品, 返却, クレーム",
    ),
    # Ends of an interval, and of the watch
    "lower": (
        "lower, low, left, lo, xl, lb, last inspected, last inspection, last ok, last good, last seen ok, last pass,"
        "last known good, last seen working, previous inspection",
        "untere, unten, untergrenze, links, letzte prufung, letzte inspektion",
        "inferieure, inferieur, inf, gauche, derniere inspection",
        "inferior, izquierda, ultima inspeccion",
        "esquerda, ultima inspecao",
        "inferiore, sinistra, ultima ispezione",
        "下限, 下界, 左, 上次检查",
        "前回検査, 前回点検",
    ),
    "upper": (
        "upper, high, right, hi, xr, ub, found failed, first failed, first bad, first seen failed",
        "obere, oben, obergrenze, rechts",
        "superieure, superieur, sup, droite",
        "superior, derecha",
        "direita",
        "superiore, destra",
        "上限, 上界, 右",
    ),
    "start": ("start, started, starting, begin, beginning, from, tstart, initial", "von, beginn, anfang, ab", "debut",
              "inicio, desde, inicial", "", "inizio, iniziale", "开始, 起始, 起点", "開始, 始点"),
    "end": ("end, ended, ending, stop, until, tstop, exit, final, finish", "bis, ende", "fin", "hasta, salida",
            "fim, termino, saida", "fine, finale, uscita", "结束, 终止, 终点", "終了, 終点"),
    "entry": (
        "entry, enter, tl, left truncation, left truncated, observation start, start of observation, watched from,"
        "first observed, first seen, monitoring start",
        "eintritt, eintrittsalter, beobachtungsbeginn",
        "entree, debut d observation",
        "entrada, ingreso",
        "ingresso",
        "entrata",
        "进入, 左截断, 观察开始",
        "観察開始, 観測開始, 左切断",
    ),
    "truncation": ("truncation, truncated, trunc", "trunkierung", "troncature", "truncamiento", "truncamento",
                   "troncamento", "截断", "切断"),
    "right-truncation": ("tr, right truncation, right truncated", "rechtstrunkierung", "troncature a droite", "",
        "", "",
                         "右截断", "右切断"),
    # Dates
    "date": ("date, dates, dt, timestamp, datetime", "datum", "", "fecha", "data", "", "日期",
        "日, 日付, 年月日, 日時"),
    "installed": (
        "install, installed, installation, commissioned, commissioning, fitted, deployed, activated, activation,"
        "registration, put in service, entry into service, startup",
        "inbetriebnahme, einbau, eingebaut, installiert, zulassung, erstzulassung",
        "mise en service, installe, pose, montage",
        "instalacion, instalado, puesta en servicio, puesta en marcha, alta",
        "instalacao, entrada em operacao, entrada em servico, comissionamento",
        "installazione, installato, messa in servizio, messa in funzione",
        "安装, 投运, 投用, 启用, 投入使用, 投产",
        "設置, 導入, 据付, 取付, 稼働開始, 運転開始, 使用開始, 運用開始",
    ),
    "as-of": (
        "as of, cut off, cutoff, last seen, last contact, last observed, last checked, current, today, extract,"
        "extracted, report, snapshot, analysis, observation end, end of observation, end of study, study end",
        "stichtag, stand, aktuell, aktuelle, beobachtungsende",
        "arrete, actuel, actuelle, extraction",
        "corte, actual",
        "atual",
        "riferimento, attuale",
        "截止, 截至, 当前",
        "基準日, 現在, 集計日, 最終確認",
    ),
    # Groups, from the likeliest to be compared
    "group": (
        "group, groups, grp, supplier, provider, vendor, manufacturer, maker, make, brand, design, treatment, trt, arm,"
        "subset, subset id, section, strata, stratum, variant, treat, rx",
        "gruppe, lieferant, hersteller, marke, variante, anbieter",
        "groupe, fournisseur, fabricant, marque, traitement",
        "grupo, proveedor, fabricante, marca, diseno, tratamiento",
        "fornecedor, tratamento",
        "gruppo, fornitore, produttore, costruttore",
        "组, 组别, 分组, 供应商, 厂家, 制造商, 厂商, 品牌",
        "グループ, 群, メーカー, 仕入先, サプライヤー, 供給元, 製造元",
    ),
    "kind": (
        "plant, factory, site, location, model, type, batch, lot, material, alloy, product, version, revision, region,"
        "line, fleet, category, class, component, family, series, configuration, customer, team, environment, coating,"
        "sex, gender, grade, stage, shift, operator, zone, station, cavity, heat",
        "werk, standort, modell, typ, charge, los, werkstoff, produkt, baureihe, bauteil, komponente, kunde, linie,"
        "geschlecht, schicht",
        "usine, modele, materiau, produit, composant, client, ligne, sexe",
        "planta, fabrica, modelo, tipo, lote, producto, componente, cliente, linea, sexo, turno",
        "produto, linha",
        "stabilimento, impianto, modello, lotto, materiale, prodotto, sesso",
        "工厂, 型号, 类型, 批次, 批号, 材料, 产品, 地区, 部件, 性别",
        "工場, 型式, 機種, モデル, タイプ, 種類, ロット, 材質, 製品, 地域, 性別",
    ),
    "stress": (
        "voltage, volts, volt, kv, temperature, temp, stress, load, pressure, humidity, speed, rpm, amplitude, mpa,"
        "level, dose, celsius, kelvin, degrees, kilovolts, ksi, psi, hz, khz, fahrenheit, degc, degf, deg,"
        "degreesc, degreesf, tempc, tempk, rh, force,"
        "torque, strain, amps, amperes, current density, field strength, electric field, vibration, grms, kpa, kn,"
        "wattage, delta t, c rate, stresses, temperatures",
        "spannung, temperatur, last stufe, belastung, druck, drehzahl, feuchte, kraft, strom",
        "tension, contrainte, pression, humidite",
        "voltaje, temperatura, carga, esfuerzo, presion, humedad, corriente",
        "tensao, pressao, umidade",
        "tensione, carico, pressione",
        "电压, 温度, 应力, 载荷, 压力",
        "電圧, 応力, 荷重, 圧力",
    ),
    # Columns that hold no life data
    "identifier": (
        "id, serial, serial number, serial no, sn, s n, index, idx, row, rownames, unnamed, obs, vin, key, rank, order,"
        "nr, seq, part number, pn, ref, uid",
        "seriennummer, nummer, lfd, kennung, rang",
        "numero de serie, identifiant, serie",
        "identificador, codigo",
        "",
        "matricola, seriale, numero di serie, codice",
        "编号, 序号, 序列号, 編號",
        "番号, シリアル, 製造番号, シリアル番号",
    ),
    "thing": (
        "unit, item, sample, specimen, part, device, subject, patient, name, replicate, rep, coupon",
        "einheit, probe, prufling, teil, gerat",
        "unite, eprouvette, echantillon, appareil, piece",
        "unidad, muestra, pieza, probeta",
        "unidade, amostra, peca",
        "unita, campione, provino",
        "样品, 样本, 试样",
        "試料, 試験片, サンプル",
    ),
    "other": (
        "mttr, rpn, warranty period, warranty length, limit, lead time, ratio, percent, percentage, pct, ln, log, per,"
        "average, avg, mean, rated, target, expected, predicted, rul, labor, labour, score, model year, std err, error,"
        "ci, overtime, birth, salary, income, revenue, profit",
        "anteil, quote, pro", "", "", "", "", "率",
    ),
    "remark": ("comment, comments, note, notes, remark, remarks, description, desc, text, source, legend",
               "bemerkung, bemerkungen, kommentar, hinweis, anmerkung, quelle", "commentaire, remarque, remarques",
               "comentario, comentarios, nota, notas, observaciones, fuente", "observacao, observacoes, fonte",
               "commento, commenti", "备注, 说明, 注", "備考, コメント"),
    "filler": (
        "of, the, at, in, on, is, has, was, or, and, to, still, yet, when, since, a, d, l, code, value",
        "der, die, das, bei, im, noch, am, seit, zum, ist",
        "de, du, des, la, le, en, encore, toujours, au, avant, jusqu",
        "el, del, aun, todavia, al",
        "do, da, em, ainda, ate",
        "di, della, ancora, alla",
        "已, 的, 仍, 仍在, 是否, 中",
        "の, 済, 済み, まで, までの",
    ),
}  # fmt: skip

SUMMARY_WORDS = (
    "total, totals, subtotal, sub total, grand total, sum, mean, average, avg, median, min, max, minimum, maximum,"
    "count,"
    "stdev, std dev, std, sd, standard deviation, mtbf, mttf, b10, summe, gesamt, gesamtergebnis, zwischensumme,"
    "insgesamt, mittelwert, durchschnitt, anzahl, somme, sous total, total general, moyenne, totaux, suma, promedio,"
    "media, totales, soma, total geral, totais, totale, somma, totali, 合计, 总计, 小计, 平均, 平均值, 合計, 総計,"
    "小計, 計"
)
"""The labels of rows and columns that sum up the others."""

PLANNED_WORDS = (
    "scheduled, planned, routine, overhaul, upgrade, truncated, terminated, aborted, discontinued, timeout, time out,"
    "geplant, planmassig, uberholung, abgebrochen, planifie, planifiee, programme, programado, programada, planejado,"
    "programmato, programmata, 计划, 定期, 計画"
)
"""Among failure modes, these may be reasons to stop that are no failure."""

COLOUR_WORDS = (
    "colour, colours, color, colors, red, green, yellow, orange, blue, grey, gray, pink, amber, purple, black,"
    "farbe, rot, rote, grun, grune, gelb, gelbe, blau, grau, couleur, rouge, vert, jaune, bleu, gris, rojo, verde,"
    "amarillo, azul, cor, vermelho, amarelo, colore, rosso, giallo, blu, 红色, 绿色, 黄色, 蓝色, 颜色, 赤, 緑, 青"
)
FORMAT_WORDS = (
    "bold, bolded, boldface, italic, italics, italicised, italicized, underlined, highlight, highlights, highlighted,"
    "highlighting, shaded, shading, coloured, colored, colour coded, color coded, colour-coded, color-coded,"
    "strikethrough, struck through, struck out, crossed out, fettgedruckt, fett gedruckt, kursiv, unterstrichen,"
    "markiert, hervorgehoben, farbig, hinterlegt, en gras, italique, surligne, surlignes, surlignees, souligne,"
    "negrita, cursiva, resaltado, resaltados, sombreado, negrito, italico, destacado, destacados, grassetto, corsivo,"
    "evidenziato, evidenziati, 加粗, 粗体, 斜体, 高亮, 标红, 太字, 赤字, 網掛け, 色付き"
)
"""How a legend speaks of a cell's look. A colour may also be a product's, so it needs more words around it."""

MISSING_WORDS = (
    "na, n/a, n.a., n.a, nan, nat, null, none, nil, missing, <na>, (blank), (null), \\n, k.a., n/d, n.d., nd, s/o"
)
"""What people and programs write for an empty cell, besides dashes, dots and stars."""

MONTHS = (
    "january jan januar janner janvier janv enero ene janeiro gennaio gen",
    "february feb februar fevrier fevr fev febrero fevereiro febbraio",
    "march mar marz maerz mrz mars marzo marco",
    "april apr avril avr abril abr aprile",
    "may mai mayo maio maggio mag",
    "june jun juni juin junio junho giugno giu",
    "july jul juli juillet juil julio julho luglio lug",
    "august aug aout agosto ago",
    "september sep sept septembre septiembre setembro set settembre",
    "october oct oktober okt octobre octubre outubro out ottobre ott",
    "november nov novembre noviembre novembro",
    "december dec dezember dez decembre diciembre dic dezembro dicembre",
)

SHORT_UNITS = {
    "h": "hours", "std": "hours", "d": "days", "j": "days", "日": "days", "時間": "hours", "w": "weeks", "y": "years",
    "min": "minutes", "分": "minutes", "s": "seconds", "回": "cycles", "次": "cycles", "lw": "cycles",
}  # fmt: skip
"""Too short to trust, except after a number, in brackets, or after a word for time."""

HEADER_LETTERS = {
    "x": "age", "t": "age", "c": "status", "e": "status", "n": "count", "l": "lower", "r": "upper", "u": "upper",
}  # fmt: skip
"""The role that a header of one letter stands for, by the custom of SurPyval, lifelines and R."""

SMALL_END_WORDS = {
    "to": "upper", "ate": "upper", "max": "upper", "de": "lower", "da": "lower", "dal": "lower", "min": "lower",
}  # fmt: skip
"""The ends of an interval, in words too common to mean anything except alone or after a word for age."""

NUMBER_SIGNS = ("no", "n°", "#", "num", "number", "numero")
VAGUE_COUNTS = ("weight", "weights", "wt", "total", "nb")
"""Headers of counts that may also be a mass, a sum or niobium."""
SAMPLE_SIZE_HEADERS = ("ss", "s/s", "s.s.", "samples", "size")
"""Headers of the number of units on test, which mean that only beside the counts of read-outs."""
VAGUE_CLOCKS = ("age", "day", "week", "month", "year")
"""Headers of ages that may also be a person's age or a place in the calendar."""
NUMBERED_ENDS = (("time", "time2"), ("time1", "time2"), ("time0", "time1"))
"""R's names for the ends of an interval."""

ELEMENTS = (
    "H He Li Be B C N O F Na Mg Al Si P S Cl K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Y Zr Nb Mo Ru Pd Ag Cd Sn "
    "Sb La Ce Hf Ta W Re Pt Au Pb Bi"
)
"""The symbols that head the columns of an alloy's chemistry."""

STRESS_UNITS = {
    "°c": "°C", "ºc": "°C", "c": "°C", "degc": "°C", "deg c": "°C", "degreesc": "°C", "celsius": "°C",
    "°f": "°F", "degf": "°F", "fahrenheit": "°F", "k": "K", "kelvin": "K", "v": "V", "vdc": "V", "volts": "V",
    "kv": "kV", "mv": "mV", "kv/mm": "kV/mm", "a": "A", "ma": "mA", "amps": "A", "mpa": "MPa", "kpa": "kPa",
    "ksi": "ksi", "psi": "psi", "bar": "bar", "kn": "kN", "nm": "Nm", "%rh": "%RH", "% rh": "%RH", "rh": "%RH",
    "rpm": "rpm", "hz": "Hz", "grms": "Grms",
}  # fmt: skip
"""The units of stresses as they are typed, and their symbols."""

STATUS_ABBREVIATIONS = {
    "failed": "f, nok, n.i.o., nio, ko, ng, exact",
    "suspended": "s, c, rc, sus, run, none, +, o.b., o. b., right, rechts, droite, derecha, direita, destra",
    "left-censored": "lc, left, links, gauche, izquierda, esquerda, sinistra",
    "interval-censored": "ic, interval, intervall, intervalle, intervalo, intervallo",
}
FAILED_BESIDE = {"complete": "censored", "cm": "pm", "u": "c"}
"""Status words that mean a failure only in a column that also holds the other word."""
IMPAIRED_WORDS = (
    "stopped", "quit", "ceased", "partially", "partly", "barely", "intermittent", "intermittently", "degraded", "hot",
    "rough", "noisy", "slow", "slowly", "poorly", "badly", "erratically",
)  # fmt: skip
"""Beside "running" or "working", each leaves it open whether the unit has failed."""

FINDING_WORDS = (
    "found", "observed", "detected", "seen", "noted", "recorded", "reported", "confirmed", "verified", "reproduced",
    "reproducible", "duplicated", "reached", "occurred", "occur", "present", "evident", "applicable", "festgestellt",
    "gefunden", "aufgetreten", "bestatigt", "reproduzierbar", "constate", "constatee", "trouve", "trouvee", "observe",
    "observee", "encontrada", "encontrado", "detectada", "detectado", "observada", "observado", "confirmada",
    "confirmado", "trovato", "rilevato", "riscontrato", "发", "现", "確", "認", "so", "far",
)  # fmt: skip
"""After a word for failure and a negation, these deny the failure, as in "Fault not found"."""
SIDE_WORDS = ("left", "right", "low", "high", "lower", "upper", "none")
"""Status words that more often name a side or a level."""
PLANNED_WORK_WORDS = (
    "preventive, preventative, pm, pdm, predictive, proactive, inspection, lubrication, calibration, service,"
    "servicing, cleaning, changeover, modification, vorbeugend, praventiv, wartung, inspektion, preventif, preventivo,"
    "preventiva, preditiva, predictivo, inspeccion, inspecao, 预防, 予防, 点検, inspect, lubricate, calibrate, insp,"
    "oil change"
)
"""In a log of repairs, these kinds of work are no failure, as those of PLANNED_WORDS are not."""

LIFE_HEADER = (
    r"life(?! ?exp)|lives|surviv|endur|ttf|futime|\bn_?f\b|lebens|standzeit|\bvie\b|survie|\bvida|sobreviv|superviv|"
    r"\bvita\b|寿命|壽命|生存"
)
"""A pattern for a header, without case or accents, that says its ages are whole lives."""
LATEST_HEADER = r"(?<![a-z])(?:last|latest|next|letzte|nachste|dernier|prochain|ultim|proxim|prossim)|上次|前回|最終"
"""A pattern for a header, without case or accents, of the date of only the latest or the next event."""
CURRENT_HEADER = r"^current|to.date|so far|aktuell|actuel|atual|attual|当前|現在"
"""A pattern for the header of ages so far. Unless something marks failures, the units are all still in use."""

NOT_A_LIFE_HEADER = (
    r"(?:design|nominal|remaining|residual|estimated|planned|required|specified) (?:\w+ )?life(?!.*\b[a-z]$)|"
    r"restlebens|vida (?:util )?(?:restante|remanente)|剩余寿命|"
    r"(?:cycle|takt|response|wait|waiting|processing|setup|travel|mission) ?time\b(?! to)|"
    r"(?:calibration|service|maintenance|inspection|pm|lubrication) (?:interval|frequency)|"
    r"(?:lower|upper) \d\d ?%|confidence"
)
"""A pattern for the header of a time that is no life: a plan, a prediction, or how long a task takes."""

UPKEEP_HEADER = (
    r"critical(?:ity|idad)|criticit|kritikal|health.?(?:index|score)|replacement.(?:cost|value)|reorder|"
    r"(?:last|next|letzte|nachste|dernier|prochain|ultim|proxim)\w*.?(?:serv|maint|manten|manuten|pm\b|calib|wartung)"
)
"""A pattern for a header that a register of assets in use has, and a list of failures has not."""

CONDITION_WORDS = (
    "fair", "poor", "excellent", "standby", "idle", "under maintenance", "in maintenance", "maintenance", "overdue",
    "in progress", "pending", "on hold", "not started", "cancelled", "canceled", "approved",
)  # fmt: skip
"""The states of an asset in use or of a task, which end no life."""

PLANNED_DATE_HEADER = r"warranty|garant|expir|\bdue\b|deadline|contract|lease"
"""A pattern for the header of an end that was fixed beforehand."""

PART_HEADER = r"compo|kompo|bauteil|categor|type|tipo|部件"
"""A pattern for a header that, in a log of repairs, says what failed."""

RESULT_HEADER = r"(?:standard|std)\W*err|percentile|\brpn\b|mode ratio"
"""A pattern for a header that only the results of an analysis have, such as a table of percentiles or an FMEA."""

MACHINE_STATES = {"down": "failed", "up": "suspended"}
"""What a row of a log is, where it records a change of the machine's state."""

PLACE_HEADER = r"\b(?:line|component|location|station)\b"
"""A pattern for a header that names the systems of a log which has no better names."""

DURATION_HEADER = r"dura|duree|dauer"
"""A pattern for the header of a length of time, as against a time on the clock."""

RUNNING_TIME_HEADER = r"life|ttf|to.fail|operat|run|up"
"""A pattern for the header of a time for which something ran, and so of no downtime."""

SINCE_HEADER = r"since|seit|depuis|desde"
"""A pattern that makes "hours ... installation" an age, and not the reading at installation."""

PASSED_HEADER = r"\b(?:pass|passed|ok|good)\b"
"""A pattern for the header of the units that passed an inspection."""

END_SUFFIXES = (("l", "u"), ("l", "r"), ("lo", "hi"), ("min", "max"))
"""What is added to one word to head the two ends of an interval, as in "hoursl" and "hoursu"."""

UNITS_OF_USE = ("hours", "cycles", "km", "miles", "revolutions", "operations", "landings")
"""The units that measure how much a thing has been used."""

VALUE_HEADERS = (
    "", "x", "y", "dat", "data", "value", "values", "daten", "wert", "werte", "donnees", "valeur", "valeurs", "datos",
    "valor", "valores", "dados", "dati", "valore", "valori", "数据", "数值", "データ", "値",
)  # fmt: skip
"""Headers that say only that these are the data."""

LISTING_HEADER = r"mtbf|mtbr|mttr|availability|disponibil|verfugbar"
"""A pattern for the header of a figure that a list of assets has, and a list of failures has not."""
SHAPE_WORDS, SCALE_WORDS = ("beta", "β", "shape"), ("eta", "η", "scale")
"""The names of a Weibull distribution's parameters."""
ANY_FAILURE_WORDS = (
    "breakdown, failure, fault, corrective, equipment failure, machine failure, machine breakdown, ausfall, storung,"
    "panne, falla, fallo, averia, falha, avaria, quebra, guasto, 故障"
)
"""Words for a failure of any kind. Where one is a reason to stop, the other reasons may be no failures."""
REPAIR_CALL_WORDS = "report, reported, call, callout, call out, claim, complaint, meldung, signalement, aviso, chamado"
"""In a log of repairs, each of these alone marks a failure."""

CURVE_HEADERS = ("r(t)", "f(t)", "s(t)", "survival", "rel", "surv")
"""Headers of probabilities, without spaces, that mean something else among other words."""
TOTAL_EXPOSURE = (
    r"(?i)total|cumul|accum|aggregat|exposure|fleet|gesamt|"
    r"(?:unit|device|drive|pump|machine|vehicle|component)[ _-]?(?:hours|hrs|days|years|miles|months)"
)
"""A pattern for the header of a running time that is summed over units."""
UNITS_PER_SYSTEM = r"(?i)qpa|\bper\b"
"""A pattern for the header of how many of a part each system has, as in "Quantity per aircraft"."""

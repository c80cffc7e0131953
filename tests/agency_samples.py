"""Small made-up files in each agency's format, so that every reader is tested in a bare clone."""


def _ghcn(element, slots):
    cells = "".join(
        f"{value:>5} {flag:1} "
        for value, flag in (slots.get(day, (-9999, "")) for day in range(1, 32))
    )
    return f"XX000000001200102{element}{cells}\n"


def _ana(level, days, statuses):
    values = [days.get(day, "0,0") for day in range(1, 32)]
    return (
        ";".join(
            ["123", level, "01/02/2001", *values, *(statuses.get(day, "1") for day in range(1, 32))]
        )
        + ";\n"
    )


SAMPLES = {
    "kma": (
        "지점,지점명,일시,일강수량(mm)\n999,가상,2001-02-01,\n"
        "999,가상,2001-02-02,12.5\n999,가상,2001-02-03,0.0\n"
    ).encode("cp949"),
    "nrfa_daily": b"station,id,99999\ndataType,id,gdf\ndataType,units,m3/s\n"
    b"2001-02-01,2.5\n2001-02-02,,M\n2001-02-03,4\n",
    "water_data": (
        b"monitoring_location_id,parameter_code,value,water_year,month,peak_since,qualifier\n"
        b"USGS-01,00060,900,1990,11,,HISTORIC\nUSGS-01,00065,7.1,1990,11,,\nUSGS-01,00060,80,1991,3,,LESSTHAN\n"
        b"USGS-01,00060,300,1992,3,,\n"
    ),
    "rdb": (
        "# USGS 01000000 MADE-UP "
        "RIVER\nagency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tyear_last_pk\n5s\t15s\t10d\t8s\t33s\t4s\n"
        + "".join(
            f"USGS\t01000000\t{date}\t{flow}\t{codes}\t\n"
            for date, flow, codes in [
                ("1844-06-00", 900, "7,Bd"),
                ("1858-00-00", 800, "Bm"),
                ("1990-10-01", 100, "4"),
                ("1992-09-30", 300, "2,8"),
                ("1993-01-01", "", ""),
                ("1994-03-01", 250, ""),
            ]
        )
    ).encode(),
    "watstore": (
        b"Z01000000                       USGS\nN01000000       MADE-UP RIVER\n"
        b"301000000       1873      500007\n301000000       19041129   0.006Bm\n"
        b"301000000       19060125  224008           19.40\n"
    ),
    "ghcn": (
        _ghcn("TMAX", {1: (999, "")})
        + _ghcn("PRCP", {1: (105, ""), 2: (9000, "X"), 3: (0, ""), 7: (20, "")})
        + _ghcn("MDPR", {6: (800, "")})
        + _ghcn("DAPR", {6: (3, "")})
    ).encode(),
    "cdo": (
        '"STATION","NAME","DATE","PRCP","PRCP_ATTRIBUTES"\n'
        + "".join(
            f'"XX1","MADE, UP","2001-02-0{day}","{rain}","{flags}"\n'
            for day, rain, flags in [
                (1, "1.05", ",,W"),
                (2, "", ""),
                (3, "0.00", "T,,W"),
                (4, "9.99", ",X,W"),
            ]
        )
    ).encode(),
    "ghcn_rows": (
        b"XX000000001,20010201,PRCP,105,,,7,\nXX000000001,20010201,TMAX,999,,,7,\n"
        b"XX000000001,20010202,PRCP,9000,,X,7,\nXX000000001,20010203,PRCP,0,T,,7,\n"
    ),
    "gsod": (
        b"STATION,DATE,TEMP,PRCP,PRCP_ATTRIBUTES\n1,2001-02-01,50.0,1.05,G\n1,2001-02-02,50.0,0.00,I\n"
        b"1,2001-02-03,50.0,0.00,D\n1,2001-02-04,50.0,99.99, \n"
    ),
    "gsod_op": (
        b"STN--- WBAN   YEARMODA    TEMP     PRCP   SNDP   FRSHTT\n"
        b"000001 99999  20010201    50.0 24  1.05G 999.9  010000\n"
        b"000001 99999  20010202    50.0 24  0.00H 999.9  010000\n"
        b"000001 99999  20010203    50.0 24 99.99  999.9  000000\n"
    ),
    "hpd": (
        "STATION,STATION_NAME,DATE,HPCP,Measurement Flag,Quality Flag\n"
        + "".join(
            f"COOP:1,MADE UP,20010201 0{hour}:00,{rain},{flag}, \n"
            for hour, rain, flag in [
                (1, "0.10", " "),
                (3, "0.30", " "),
                (4, "999.99", "["),
                (6, "999.99", "]"),
                (8, "0.20", " "),
            ]
        )
    ).encode(),
    "knmi": (
        b"RH = daily rain (in 0.1 mm) (-1 for <0.05 mm)\n\n# STN,YYYYMMDD,   TG,   RH\n\n"
        b"  999,20010201,   50,  105\n  999,20010202,   50,     \n  999,20010203,   50,   -1\n"
    ),
    "ecad": (
        b"Made up\n\nSTAID, SOUID,    DATE,   RR, Q_RR\n    1,     2,20010201,  105,    0\n"
        b"    1,     2,20010202, 9000,    1\n    1,     2,20010203,-9999,    9\n"
    ),
    "eccc_daily": (
        "Station Name,Date/Time,Year,Month,Day,Total Precip (mm),Total Precip Flag\n"
        + "".join(
            f"MADE UP,2001-02-0{day},2001,02,0{day},{reading}\n"
            for day, reading in enumerate(
                ["10.5,", ",M", "0.0,T", "0.0,C", "0.0,L", "80.0,A", "2,"], 1
            )
        )
    ).encode(),
    "usgs_values": (
        b"# Made up\nagency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n"
        b"5s\t15s\t20d\t14n\t10s\n"
        b"USGS\t01\t2001-02-01\t105\tA\nUSGS\t01\t2001-02-02\tIce\tP\nUSGS\t01\t2001-02-03\t98\tA:e\n"
    ),
    "dwd": (
        b"STATIONS_ID;MESS_DATUM;QN_6;  RS;RSF;eor\n  1;20010201;  9;  10.5;6;eor\n  1;20010202;  "
        b"9;-999;6;eor\n  1;20010203;  9;0.0;0;eor\n"
    ),
    "jma": (
        "ダウンロードした時刻：2020/01/01 "
        "00:00:00\r\n\r\n,架空,架空,架空,架空\r\n年月日,平均気温(℃),降水量の合計(mm),降水量の合計(mm),降水量の合計(mm)\r\n,,,現象なし情報,品質情報\r\n2001/2/1,5.0,10.5,0,8\r\n2001/2/2,5.0,3.0,0,4\r\n2001/2/3,5.0,0,1,5\r\n"
    ).encode("cp932"),
    "ana": (
        "// Código da Estação: made up\n\nEstacaoCodigo;NivelConsistencia;Data;"
        + "".join(f"Chuva{day:02}{suffix};" for suffix in ("", "Status") for day in range(1, 32))
        + "\n"
        + _ana("2", {1: "10,5", 4: "", 5: "", 6: "80,0", 30: "99"}, {6: "4"})
        + _ana("1", {1: "999"}, {})
    ).encode("latin-1"),
    "bom": (
        "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount "
        "(millimetres),Period over which rainfall was measured (days),Quality\n"
        + "".join(
            f"IDCJAC0009,000001,2001,02,0{day},{rain},{days},Y\n"
            for day, (rain, days) in enumerate(
                [("10.5", 1), ("", ""), ("0", ""), ("", ""), ("", ""), ("80", 3), ("2", 1)], 1
            )
        )
    ).encode(),
    "atlas": (
        b"1-h, Annual Maximum, WaterYear=1 (January - December), Units in Inches\n"
        b"00-0001, FIRST     , TX, 29.0, -95.0, 2\n08/28/1987    1.74\n01/01/1989    2.50\n\n"
        b"00-0002, SECOND, TX, 29.0, -95.0, 2\n12/31/1988    1.10\n"
    ),
    "eccc": (
        "=" * 80 + "\n \n MADE UP    PE  0000001\n\n"
        "Table 1 : Annual Maximum (mm)/Maximum annuel (mm)\n\n   Year  5 min    1 h\n  Année\n"
        "   1967    7.1   32.0\n   1969  -99.9   18.0\n  -----\n  # Yrs.  1  2\n\n"
        "Table 2a\n   1000  1.0  2.0\n"
    ).encode("latin-1"),
    "nrfa": (
        b"[STATION NUMBER]\n1\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[End]\n"
        b"[AM Rejected]\n1970,1970\n[END]\n[AM Values]\n"
        b"12 Jan 1969,   34.995,  1.040\n01 Oct 1970,     .950,   .970\n"
        b"01 Dec 1970,   40.641,  1.100\n[END]\n"
    ),
}

use super::*;
use crate::traces::{Along, Decimal};

const TIME: [f64; 3] = [0.0, 0.5, 1.0];
const FORCE: [f64; 3] = [1234.5, -2.0, 3.25];

pub(super) const ABAQUS: &str = "

                               RF:RF2 PI: DISC-1      U:U2 PI: DISC-1
                X                    N: 20                 N: 20

                 0.                 1.2345E+03            0.
               500.E-03            -2.                 NoValue
                 1.                 3.25                 47.5732E-06

";

pub(super) const COMSOL: &str = "% Model:              drive.mph
% Version:            COMSOL 6.2.0.290
% Nodes:              3
% Time (ms)           Contact force, x component (kN), Point: 7 Total torque (N*m)
0                     1234.5                   1
500                   -2                       2
1000                  3.25                     3
";

const ANSYS: &str = "
 ***** ANSYS POST26 VARIABLE LISTING *****

    TIME           20 FY          20 UY
                    force          lift
   0.0000         1234.50        1.00000
  0.50000        -2.00000        2.00000

 ***** ANSYS POST26 VARIABLE LISTING *****

    TIME           20 FY          20 UY
                    force          lift
   1.0000         3.25000        3.00000
";

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    let forms = [
        "time (s),force (N)\n0,1234.5\n0.5,-2\n1,3.25\n",
        "time (s),force (N)\r0,1234.5\r0.5,-2\r1,3.25",
        "sep=;\ntime (s);force (N)\n0;1.234,5\n0,5;-2\n1;3,25\n;\n;\n",
        "\"time (s)\",\"force\n(N)\"\n\"0\",\"1,234.5\"\n\"0.5\",\"-2\"\n\"1\",\"3.25\"\n",
        "time [s],force [N]\n\"0\",\"1234,5\"\n\"0,5\",-2\n1,\"3,25\"\n",
        "Rig 2, run 7\nRate,2\nChannels,1\n\ntime,force\ns,N\n0, 1234.5,\n\n0.5, -2,\n  \n1, 3.25,\nTotal,1235.75\n",
        "Loads,\nTIME_S,FORCE_N\n0,1234.5\n0.5,-2\n1,3.25\n",
        "time\tforce\n[s]\t[N]\n0\t1 234,5\n0,5\t\u{2212}2\n1\t3,25\n",
        "time (s)\t\tforce (N)\n0\t1234.5\n0.5\t-2\n1\t3.25\n",
        "# time (s) force (N)\n0 1.2345D+03\n# paused\n0.5 -2.0d0\n1 3.25\n",
        "time_s force_N\n0,0 1234,5\n0,5 -2,0\n1,0 3,25\n",
        "| time/s | force/N |\n|---|---|\n| 0 | 1234.5 |\n| 0.5 | (2) |\n| 1 | 3.25 |\n",
        "state,force (N),time (ms)\nok,1234.5,0\nlost contact,-2,500\nok,3.25,1000\n",
        ",time (s),force (N)\n0,0,1234.5\n1,0.5,-2\n2,1,3.25\n",
        "% Model,drive.mph\n% Nodes,3\n% Time (s),\"force (N)\"\n0,1234.5\n0.5,-2\n1,3.25\n",
        "Timestamp,force (N)\n2024-05-01 23:59:59.5,1234.5\n2024-05-02 00:00:00,-2\n2024-05-02 00:00:00.5,3.25\n",
        "Time,force,b,c\nsec,N,furlongs,ells\n0,1234.5,1,1\n0.5,-2,1,1\n1,3.25,1,1\n",
        "(\"Time Step\" \"force (N)\" \"flow-time\")\n1 1234.5 0\n2 -2 0.5\n3 3.25 1\n",
        "% Description: Point graph\n% X                       force (N)\n0                        1234.5\n0.5 -2\n1 3.25\n",
        "time (s),force (N)\n1,3.25\n0.5,-2\n0,1234.5\n",
        "time (s),force (N)\n0,1234.5\ntime (s),force (N)\n0.5,-2\n1,3.25\n",
    ];
    for form in forms {
        assert_column(&read(form), "force", "N", &TIME, &FORCE);
    }
}

#[test]
fn solvers_aligned_reports_keep_their_long_names() {
    let abaqus = read(ABAQUS);
    assert_column(&abaqus, "RF:RF2 PI: DISC-1 N: 20", "", &TIME, &FORCE);
    assert_column(&abaqus, "U:U2 PI: DISC-1 N: 20", "", &[0.0, 1.0], &[0.0, 47.5732e-6]);
    assert_noted(&abaqus, "\"X\" is taken for it");
    let comsol = read(COMSOL);
    assert_eq!(comsol.columns.iter().map(|column| column.unit.as_str()).collect::<Vec<_>>(), ["kN", "N*m"]);
    assert_column(&comsol, &comsol.columns[0].name, "kN", &TIME, &FORCE);
    assert_column(&read(ANSYS), "20 FY force", "", &TIME, &FORCE);
}

#[test]
fn each_curve_keeps_its_own_time() {
    let forms = [
        "X:a,X:b,Y:a,Y:b\n0,0,1234.5,7\n0.5,2,-2,8\n1,,3.25,\n",
        "time,a,time,b\n0,1234.5,0,7\n0.5,-2,2,8\n1,3.25,,\n",
        "\"Set\"\t\"Type\"\n\n\".m.a.TIME\"\t\".m.a\"\n0\t1234.5\n0.5\t-2\n1\t3.25\n\n\"Set\"\t\"Type\"\n\n\".m.b.TIME\"\t\".m.b\"\n0\t7\n2\t8\n",
        "     X      a\n\n    0.   1234.5\n    0.5    -2.\n    1.     3.25\n\n     X      b\n\n    0.     7.\n    2.     8.\n",
    ];
    for trace in forms.map(read) {
        assert_column(&trace, "a", "", &TIME, &FORCE);
        assert_column(&trace, "b", "", &[0.0, 2.0], &[7.0, 8.0]);
    }
}

#[test]
fn a_row_counter_is_not_the_time_and_numbers_may_be_names() {
    assert_column(&read("No,TIME,a\n1,0,1234.5\n2,0.5,-2\n3,1,3.25\n"), "a", "", &TIME, &FORCE);
    assert_column(&read("time,0,1\n0,9,1234.5\n0.5,9,-2\n1,9,3.25\n"), "1", "", &TIME, &FORCE);
    assert_column(&read("0 1234.5\n0.5 -2\n1 3.25\n"), "column 2", "", &TIME, &FORCE);
    assert_column(
        &read("time,/pins/force[0,4] (N)\n0,1234.5\n0.5,-2\n1,3.25\n"),
        "/pins/force[0,4]",
        "N",
        &TIME,
        &FORCE,
    );
}

#[test]
fn a_rig_runs_along_its_angle_through_each_full_turn() {
    let trace = read("angle (deg);TE (\")\n180;1\n350;2\n10;3\n");
    assert_column(&trace, "TE", "\"", &[180.0, 350.0, 370.0].map(f64::to_radians), &[1.0, 2.0, 3.0]);
    assert!(trace.columns[0].history().unwrap_err().to_string().contains("`abscissa`"));
    assert_eq!(read("torque_nm,twist_arcmin\n0,0\n9,1\n-9,-1\n").columns[1].abscissa.along, Along::Row);
}

#[test]
fn a_table_along_frequency_or_order_is_a_spectrum_and_no_history() {
    for (heading, along, step) in [
        ("Frequency (Hz)", Along::Frequency, 1.0),
        ("freq", Along::Frequency, 1.0),
        ("f [kHz]", Along::Frequency, 1e3),
        ("X (CPM)", Along::Frequency, 1.0 / 60.0),
        ("Frequency (rpm)", Along::Frequency, 1.0 / 60.0),
        ("Order", Along::Order, 1.0),
        ("x [orders]", Along::Order, 1.0),
    ] {
        let trace = read(format!("{heading},a (g)\n1,5\n2,4\n"));
        assert_column(&trace, "a", "g", &[step, 2.0 * step], &[5.0, 4.0]);
        assert_eq!(trace.columns[0].abscissa.along, along);
        assert!(trace.columns[0].history().unwrap_err().to_string().contains("no time history"));
    }
}

#[test]
fn gaps_and_repeated_times_are_kept_apart_and_reported() {
    let trace = read("t,a,b\n0,1,\n1,#DIV/0!,5\n1,3,6\nNaN,4,7\n2,inf,8\n");
    assert_column(&trace, "a", "", &[0.0, 1.0], &[1.0, 3.0]);
    assert_eq!(trace.column("b").unwrap().series().unwrap().without_repeats().y, [6.0, 8.0]);
    for note in
        ["first at line 2, in \"b\"", "repeats 1 of its values, first at line 4", "left out; first at line 5"]
    {
        assert_noted(&trace, note);
    }
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let grouped = "t;a\n0;1,234\n1;2,500\n";
    assert_refused(grouped, "line 2: \"1,234\" may be 1234 (`decimal` = point) or 1.234 (`decimal` = comma)");
    let comma = ReadSettings { decimal: Some(Decimal::Comma), ..ReadSettings::default() };
    assert_column(&read_with(grouped, &comma), "a", "", &[0.0, 1.0], &[1.234, 2.5]);

    let untimed = "a_N,b_N\n5,1234.5\n4,-2\n6,3.25\n";
    assert!(read(untimed).columns[1].history().unwrap_err().to_string().contains("`sample_rate_hz`"));
    let rate = ReadSettings { sample_rate: Some(2.0), ..ReadSettings::default() };
    assert_column(&read_with(untimed, &rate), "b", "N", &TIME, &FORCE);

    let units = vec![("t".to_owned(), "ms".to_owned()), ("*".to_owned(), "kN".to_owned())];
    let named = ReadSettings { header_line: Some(2), units, ..ReadSettings::default() };
    assert_column(
        &read_with("1,2\nt,a\nx,y\n0,1234.5\n500,-2\n1000,3.25\n", &named),
        "a",
        "kN",
        &TIME,
        &FORCE,
    );
}

#[test]
fn a_damaged_table_is_refused_at_its_line() {
    let cases = [
        ("t,a,b\n0,1,2\n1,2,3\n2,3", "line 4: the row ends before \"b\""),
        ("t,a,b\n0,1,2\n1,3\n2,3,4\n", "line 3: the row ends before \"b\""),
        ("t a b\n0 1 2\n1 2 3\n2 4\n3 5\n", "line 4: the row ends before \"b\""),
        ("t,a\n0,1\n0,5,2,5\n1,3\n", "line 3: the row has more than"),
        ("t,a\n0,0,1,5\n0,5,2,5\n", "line 2: 4 cells, but the line above has 2"),
        ("t,a\n0,1\n1,2x\n2,3\n", "line 3: \"2x\" in \"a\" is not a number"),
        ("t,a\nabout 0,1\n1,2\n2,3\n", "line 2: \"about 0\" is not a number"),
        ("t,a\n0,1\n1,2\n2,3\nsolver restarted\n3,4\n", "line 5: \"solver restarted\" is not a row"),
        ("t;a\n0.5;12.000\n1;2,5\n", "line 3: \"2,5\" has another decimal mark"),
        ("a\n1,5\n2,5\n", "line 2: \"1,5\" may be one number (`separator` = space) or two"),
        ("time a b c\n0 1 2\n", "line 2: 3 cells, but the line above has 4"),
        ("t a\n0 1\n1 2\nsolver restarted\n3 4\n", "line 4: \"solver restarted\" is not a row"),
        ("t,a\n0,1\n2,2\n1,3\n", "line 4: \"t\" goes back from 2 to 1"),
        ("t,a\n0 s,1\n1 s,2\n", "line 2: \"0 s\" in \"t\" is not a number"),
        ("t,a\n0,1\n\0\0\0\0", "line 3: binary data"),
        ("t,a\n", "line 1: the file ends without a row"),
        ("", "empty"),
    ];
    for (text, expected) in cases {
        assert_refused(text, expected);
    }
}

#[test]
fn a_drive_frequency_that_rises_does_not_make_a_spectrum() {
    let trace = read("Elapsed,Drive frequency (Hz),Torque (Nm)\n0,10,4\n0.5,20,6\n1,30,5\n");
    assert_column(&trace, "Torque", "Nm", &[0.0, 0.5, 1.0], &[4.0, 6.0, 5.0]);
    let lines = read("Line,Frequency (Hz),Torque (Nm)\n0,10,4\n1,20,6\n2,30,5\n");
    assert_column(&lines, "Torque", "Nm", &[10.0, 20.0, 30.0], &[4.0, 6.0, 5.0]);
}

#[test]
fn the_qualifier_of_a_unit_becomes_a_word_of_the_name() {
    for (header, unit, word) in [
        ("Frequency,Amplitude\nHz,m/s² (RMS)", "m/s²", "rms"),
        ("Frequency,Amplitude\nHz,g RMS", "g", "rms"),
        ("Frequency (Hz),Amplitude (mm/s pk)", "mm/s", "pk"),
        ("Frequency (Hz),Amplitude [um pk-pk]", "um", "pk"),
    ] {
        let trace = read(format!("{header}\n0,4\n10,6\n20,5\n"));
        assert_column(&trace, "Amplitude", unit, &[0.0, 10.0, 20.0], &[4.0, 6.0, 5.0]);
        assert!(crate::traces::words(&trace.columns[0].name).iter().any(|own| own == word), "{trace:?}");
    }
}

#[test]
fn a_list_of_orders_reads_the_same_in_any_sequence_of_rows_and_columns() {
    for text in [
        "order,error (arcsec)\n1,2.5\n39,3\n40,0.5\n",
        "error (arcsec),Order\n2.5,1\n3,39\n0.5,40\n",
        "order,error (arcsec)\n39,3\n1,2.5\n40,0.5\n",
        "error (arcsec),order\n0.5,40\n2.5,1\n3,39\n",
    ] {
        let trace = read(text);
        assert_eq!(trace.columns[0].abscissa.along, crate::traces::Along::Order, "{text}");
        assert_column(&trace, "error", "arcsec", &[1.0, 39.0, 40.0], &[2.5, 3.0, 0.5]);
    }
    assert_refused(
        "order_1 (arcsec),direction\n1,forward\n2,forward.\n3,backward\n",
        "a number, forward or backward",
    );
}

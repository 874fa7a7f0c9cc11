//! Mast records in the forms that people have them.

use std::fs;

use crate::error::Result;
use crate::measured::utc;
use crate::speed_calibration::mast::MastRecord;
use crate::speed_calibration::{MastColumns, MastTime};

fn read_with(text: &str, columns: &MastColumns, time: MastTime) -> Result<MastRecord> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mast.csv"), text).unwrap();
    MastRecord::read(&folder.path().join("mast.csv"), columns, time)
}

fn read(text: &str) -> Result<MastRecord> {
    read_with(text, &MastColumns::default(), MastTime::Start)
}

fn shown(record: &MastRecord) -> Vec<String> {
    record
        .rows
        .iter()
        .map(|it| format!("{} {:.1} {}", utc(it.start_s), it.speed_mps, it.direction_deg))
        .collect()
}

#[test]
fn every_form_of_one_record_gives_the_same_rows() {
    let expected = ["2026-03-01T23:50:00Z 5.0 270", "2026-03-02T00:00:00Z 7.5 10"];
    for text in [
        "time,speed,direction\n2026-03-01T23:50:00Z,5,270\n2026-03-02T00:00:00Z,7.5,10\n",
        "wd\tws\tTimestamp\n10\t7.5\t2026-03-02 01:00+01:00\n270\t5.0\t2026-03-02 00:50+01:00\n",
        "Datum;Uhrzeit;Windgeschwindigkeit;Windrichtung\n01.03.2026;23:50;5,0;270\n02.03.2026;00:00;7,5;10\n",
        "Date/Time,Speed (km/h),Speed std,Dir\n3/1/2026 23:50,18,1,270\n3/2/2026 0:00,27,1,10\n",
        "Date/Time,Speed,Dir\n3/1/2026 11:50 PM,5,270\n3/2/2026 12:00 AM,7.5,10\n",
        "time,speed,direction\n202603012350,5,270\n202603020000,7.5,10\n",
    ] {
        assert_eq!(shown(&read(text).unwrap()), expected, "{text}");
    }
    let ends = "time,speed,direction\n2026-03-02 00:00,5,270\n2026-03-02 00:10,7.5,10\n";
    assert_eq!(shown(&read_with(ends, &MastColumns::default(), MastTime::End).unwrap()), expected);
}

#[test]
fn among_several_speeds_one_must_be_named_and_it_gets_the_nearest_vane() {
    let text = "time,Speed 40m,Speed 80m,Dir 38m,Dir 78m\n2026-03-01 10:00,5,6,100,110\n";
    assert!(read(text).unwrap_err().to_string().contains("several wind speeds"));
    let columns = MastColumns { speed: Some("Speed 80m".into()), ..MastColumns::default() };
    assert_eq!(
        shown(&read_with(text, &columns, MastTime::Start).unwrap()),
        ["2026-03-01T10:00:00Z 6.0 110"]
    );
}

#[test]
fn missing_and_repeated_rows_are_counted_and_other_intervals_refused() {
    let row = |minute: u32, speed: &str| format!("2026-03-01 10:{minute:02},{speed},270\n");
    let text = |rows: &[String]| format!("time,speed,direction\n{}", rows.concat());
    let record =
        read(&text(&[row(0, "5"), row(10, "5"), row(10, "6"), row(20, "9999"), row(30, "")]))
            .unwrap();
    assert_eq!(record.rows.len(), 2);
    assert!(
        record.warnings[0].contains("2 of 5 rows") && record.warnings[1].contains("1 row left out")
    );
    assert!(
        read(&text(&[row(0, "5"), row(1, "5")])).unwrap_err().to_string().contains("60 s apart")
    );
    assert!(
        read("speed,direction\n5,270\n").unwrap_err().to_string().contains("no column has a date")
    );
}

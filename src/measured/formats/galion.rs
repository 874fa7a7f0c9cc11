//! The .scn files of a Galion: a row for each gate, with its ray's time and angles.

use super::format::{Facts, Format, Parsed, TextFormat};
use super::text::{Fields, Header, Line, lines, snr_db};
use crate::error::{Error, Result};
use crate::measured::account::Fault;
use crate::measured::make::Make;
use crate::measured::ray::{Gate, Ray};
use crate::measured::reading::Reading;
use crate::measured::time::parse_time;

/// The files do not give it.
const USUAL_GATE_LENGTH_M: f64 = 30.0;
/// So many of the first gates hold the outgoing pulse, and speeds near 38 m/s.
const BLIND_GATES: usize = 2;

struct Scn {
    header_bytes: u64,
    /// The most that any of the first rays has.
    gates: usize,
    gate_length_m: f64,
}

pub fn open(head: &[u8], reading: &Reading) -> Result<(Format, Facts)> {
    let is_titles =
        |line: &[u8]| line.starts_with(b"Range gate\tDoppler\tIntensity\tRay time\tAz\tEl");
    let (_, header_bytes) = Header::of(head, is_titles).ok_or_else(|| {
        let problem = "this Galion file lacks the columns Intensity, Ray time, Az and El";
        Error::new(problem, "name a .scn file as the lidar wrote it")
    })?;
    let (mut gates, mut run) = (1, 0);
    for line in lines(&head[header_bytes as usize..]) {
        let index = Fields(line.text).number::<f32>();
        run = if index == Some(run as f32) { run + 1 } else { usize::from(index == Some(0.0)) };
        gates = gates.max(run);
    }

    let mut facts = Facts::of(Make::Galion, None);
    if reading.gate_spacing_m.is_none() {
        facts.assumptions.push(format!(
            "a Galion's logs do not give the length of the gates: it is taken to be \
             {USUAL_GATE_LENGTH_M} m; set gate_spacing if it is not"
        ));
    }
    if reading.positive_towards.is_none() {
        let assumption = "a Galion's logs do not give the sign of the speed: positive is taken to \
                          be away from the lidar; set positive_speed if it is towards it";
        facts.assumptions.push(assumption.into());
    }
    let gate_length_m = reading.gate_spacing_m.unwrap_or(USUAL_GATE_LENGTH_M);
    Ok((Format::Text(Box::new(Scn { header_bytes, gates, gate_length_m })), facts))
}

impl TextFormat for Scn {
    fn header_bytes(&self) -> u64 {
        self.header_bytes
    }

    fn starts_ray(&self, line: &[u8]) -> bool {
        line.starts_with(b"0\t")
    }

    fn parse(&self, text: &[u8], _: Option<f64>) -> Parsed {
        let (mut parsed, mut rows, mut lines) =
            (Parsed::default(), Vec::new(), lines(text).peekable());
        while let Some(first) = lines.next() {
            rows.clear();
            rows.push(first);
            rows.extend(std::iter::from_fn(|| lines.next_if(|line| !self.starts_ray(line.text))));
            // After a break, the rest of a later ray may follow a whole one.
            let (own, rest) = rows.split_at(self.whole_length(&rows));
            parsed.add(first.at, self.ray(own));
            if let Some(stray) = rest.first() {
                parsed.add(stray.at, Err(Fault::Unreadable));
            }
        }
        parsed
    }
}

impl Scn {
    /// How many of the rows are of the first one's ray, as far as their time tells.
    fn whole_length(&self, rows: &[Line]) -> usize {
        fn time<'a>(row: &Line<'a>) -> Option<&'a [u8]> {
            row.text.split(|&byte| byte == b'\t').nth(3)
        }
        let further = rows.iter().skip(self.gates).take_while(|row| time(row) == time(&rows[0]));
        rows.len().min(self.gates + further.count())
    }

    fn ray(&self, rows: &[Line]) -> std::result::Result<Ray, Fault> {
        if rows.len() < self.gates || !rows.iter().all(|row| row.looks_whole(rows[0].text)) {
            return Err(Fault::CutShort);
        }
        let read = || {
            let mut gates = Vec::with_capacity(rows.len());
            let mut first_rest = None;
            for (index, row) in rows.iter().enumerate() {
                let mut fields = Fields(row.text);
                fields.number().filter(|&own: &f32| own == index as f32)?;
                let range_m = (index as f64 + 0.5) * self.gate_length_m;
                let gate = Gate::new(range_m as f32, fields.number()?, snr_db(fields.number()?));
                gates.push(Gate { rejected: index < BLIND_GATES, ..gate });
                // Every row repeats the ray's time and angles.
                (*first_rest.get_or_insert(fields.0) == fields.0).then_some(())?;
            }
            let rest = first_rest?;
            let (time, angles) = rest.split_at(memchr::memchr(b'\t', rest)?);
            let (end_s, mut angles) =
                (parse_time(str::from_utf8(time).ok()?)?, Fields(&angles[1..]));
            let (azimuth_deg, elevation_deg) = (angles.number()?, angles.number()?);
            Some(Ray {
                start_s: end_s,
                end_s,
                azimuth_deg,
                elevation_deg,
                gates,
                winds: Vec::new(),
            })
        };
        read().ok_or(Fault::Unreadable)
    }
}

//! `cpt calibrate speed`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Command};

use super::console::{say, warn, with_progress};
use super::convert::{ReadingOptions, number_for, number_within};
use crate::error::{Error, Result};
use crate::measured::Reading;
use crate::project::{InputUncertainty, ProjectFile, Quantity};
use crate::speed_calibration::{Aim, MastColumns, MastTime, Method, SpeedRequest, WindFrom};
use crate::words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// The lidar's files or folders, from the days in which it stared past the mast
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The distance along the beam to the mast, in metres
    #[arg(long, value_name = "M", value_parser = number_within(Quantity::DISTANCE))]
    range: f64,
    /// The mast's 10-minute means: a table with a time, a speed and a direction
    #[arg(long, value_name = "FILE")]
    mast: PathBuf,
    /// The folder to write calibration.json, periods.csv and report.html to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The beam's azimuth as the lidar shows it, if the logs have several beams
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_within(Quantity::AZIMUTH))]
    azimuth: Option<f64>,
    /// The beam's elevation as the lidar shows it, if the logs have several beams
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_within(Quantity::AZIMUTH))]
    elevation: Option<f64>,
    /// Where the wind may come from [default: ahead, or behind if little came from ahead]
    #[arg(long, value_name = "END", value_parser = one_of([("ahead", WindFrom::Ahead), ("behind", WindFrom::Behind), ("both", WindFrom::Both)]))]
    wind_from: Option<WindFrom>,
    /// Which end of its 10 minutes a time in the mast record is
    #[arg(long, value_name = "END", default_value = "start", value_parser = one_of([("start", MastTime::Start), ("end", MastTime::End)]))]
    mast_time: MastTime,
    /// The mast record's column of times, by title or number, if it is not found
    #[arg(long, value_name = "COLUMN")]
    time_column: Option<String>,
    /// Its column of mean speeds, if there are several
    #[arg(long, value_name = "COLUMN")]
    speed_column: Option<String>,
    /// Its column of directions, if there are several
    #[arg(long, value_name = "COLUMN")]
    direction_column: Option<String>,
    /// Its column of inflow angles, if it is not found
    #[arg(long, value_name = "COLUMN")]
    inflow_column: Option<String>,
    #[command(flatten)]
    reading: ReadingOptions,
    /// A project, to take the lidar's pointing from and to write the result into
    #[arg(long)]
    project: Option<PathBuf>,
    /// The lidar's name in the project
    #[arg(long, value_name = "NAME", requires = "project")]
    lidar: Option<String>,
    /// Put the result in the project's [uncertainty], keeping its comments
    #[arg(long, requires = "project")]
    write: bool,
    #[command(flatten)]
    method: Method,
}

fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    options: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(options.map(|(word, _)| word)).try_map(move |given| {
        options
            .iter()
            .find(|(word, _)| *word == given)
            .map(|(_, value)| *value)
            .ok_or("no such word")
    })
}

/// An option for each setting, such as `--min-speed`.
impl clap::Args for Method {
    fn augment_args(command: Command) -> Command {
        command.args(Self::default().settings().into_iter().map(|(setting, default)| {
            let unit = setting.quantity.map(Quantity::suffix).unwrap_or_default();
            let heading =
                if setting.table == Self::FILTERS { Self::FILTERS } else { Self::UNCERTAINTIES };
            Arg::new(setting.key)
                .long(setting.key)
                .value_name("NUMBER")
                .allow_negative_numbers(true)
                .help(format!("{} [default: {default}{unit}]", setting.help.trim_end_matches('.')))
                .help_heading(heading)
                .value_parser(number_for(setting))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Method {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let mut method = Self::default();
        method.update_from_arg_matches(matches).map(|()| method)
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        for (setting, value) in self.settings_mut() {
            *value = matches.get_one(setting.key).copied().unwrap_or(*value);
        }
        Ok(())
    }
}

pub fn run(arguments: Arguments) -> Result<()> {
    let opened = arguments.project.as_deref().map(ProjectFile::open).transpose()?;
    let named = opened.as_ref().zip(arguments.lidar.as_ref());
    let lidar = named
        .map(|((file, project), name)| {
            project
                .lidar_index(name)
                .map(|index| &project.lidars[index])
                .map_err(|error| file.locate(error))
        })
        .transpose()?;
    let request = SpeedRequest {
        logs: arguments.paths,
        reading: arguments.reading.over(lidar.map(Reading::of).unwrap_or_default()),
        keeps_clock: arguments.reading.clock_offset.is_some(),
        aim: Aim {
            range_m: arguments.range,
            azimuth_deg: arguments.azimuth,
            elevation_deg: arguments.elevation,
        },
        pointing: lidar.map(|lidar| lidar.pointing()).unwrap_or_default(),
        mast: arguments.mast,
        columns: MastColumns {
            time: arguments.time_column,
            speed: arguments.speed_column,
            direction: arguments.direction_column,
            inflow: arguments.inflow_column,
        },
        mast_time: arguments.mast_time,
        wind_from: arguments.wind_from,
        method: arguments.method,
    };
    let calibration = with_progress(|progress| request.calibrate(progress))?;
    let written = calibration.write(&arguments.out)?;
    warn(calibration.warnings.iter().chain(&written.warnings));
    for (title, value) in calibration.summary() {
        say(&format!("{title:<18}{value}"));
    }
    say(&format!("Wrote {} to {}.", counted(written.files.len(), "file"), arguments.out.display()));

    let Some((file, mut project)) = opened.filter(|_| arguments.write) else {
        let InputUncertainty { radial_speed_mps, gain, .. } =
            calibration.as_input_uncertainty(InputUncertainty::default());
        say("To plan with the result, add --project PROJECT --write, or put this in the project:");
        say(&format!("[uncertainty]\nradial_speed = {radial_speed_mps}\ngain = {gain}"));
        return Ok(());
    };
    if file.changed_on_disk() {
        let problem = "the project was changed meanwhile, so the result is not put in it";
        return Err(Error::new(problem, "run the command again").in_file(file.path()));
    }
    project.uncertainty = calibration.as_input_uncertainty(project.uncertainty);
    ProjectFile::save(&project, file.path(), Some(&file))?;
    say(&format!("Put the result under [uncertainty] in {}.", file.path().display()));
    Ok(())
}

//! The command line: a thin caller of `plan` and `export`.

mod calibrate_pointing;
mod calibrate_speed;
mod check;
mod commands;
mod console;
mod convert;
mod place;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

use crate::cartography::LayerKind;
use crate::error::Result;
use crate::logging;

/// Plans wind measurement campaigns with scanning lidars.
#[derive(Parser)]
#[command(name = "cpt", version, after_help = AFTER_HELP)]
struct Arguments {
    /// A project or a layout to open in the window
    project: Option<PathBuf>,
    /// Open the demo in the window
    #[arg(long, conflicts_with = "project")]
    demo: bool,
    /// Print each stage of the work, and details of what goes wrong
    #[arg(long, short, global = true)]
    verbose: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

const AFTER_HELP: &str = "\
With no command, cpt opens its window.
Exit status: 0 when the files were written, 1 for bad input or a failure, 2 for wrong usage.
CPT_CACHE_DIR moves the download cache; CPT_OFFLINE=1 forbids every request.";

#[derive(Subcommand)]
enum Command {
    /// Write the demo project as DIR/campaign.toml, with its data
    Demo {
        /// The folder to write to
        dir: PathBuf,
        /// Also write invented logs for `cpt check`, and a project that names them
        #[arg(long)]
        logs: bool,
    },
    /// Write a commented project file for a layout, with no download
    New {
        /// The turbines: CSV, text, xlsx, xls, ods, shapefile, GeoPackage, GeoJSON, KML, KMZ, GPX, windIO, FLORIS or IEA37
        layout: PathBuf,
        /// The project file to write
        #[arg(long, value_name = "PROJECT")]
        out: PathBuf,
        /// The layout's coordinate system, such as EPSG:32630, if the file cannot say
        #[arg(long)]
        crs: Option<String>,
        /// The hub height in metres, if the file does not say
        #[arg(long, value_name = "M", allow_negative_numbers = true)]
        hub_height: Option<f64>,
    },
    /// Search for lidars and points, and write them into the project
    Place(place::Place),
    /// Run all phases, print a summary and write every export
    Plan(Output),
    /// Run phases 1 and 2, and write the layers under DIR/layers
    Layers {
        #[command(flatten)]
        output: Output,
        /// Compute and write just these layers
        #[arg(long, value_name = "NAME,…", value_delimiter = ',', value_parser = layer_parser())]
        only: Vec<LayerKind>,
    },
    /// Fill the cache, so that the project then opens offline
    Fetch {
        /// The project file
        project: PathBuf,
    },
    /// Hold the lidars' logs against the plan, and write the findings and the wind
    Check(check::Arguments),
    /// Convert one lidar's logs into one e-WindLidar NetCDF file
    Convert(convert::Convert),
    /// Calibrate a lidar
    #[command(subcommand)]
    Calibrate(Calibrate),
    /// Print the completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the manual pages into a folder, for packaging
    #[command(hide = true)]
    Man { dir: PathBuf },
}

#[derive(Subcommand)]
enum Calibrate {
    /// Fit a lidar's heading and tilt to the angles at which it saw surveyed targets
    Pointing(calibrate_pointing::Arguments),
    /// Fit a lidar's gain and the uncertainty of its radial speed to a mast's record
    Speed(Box<calibrate_speed::Arguments>),
}

#[derive(clap::Args)]
struct Output {
    /// The project file
    project: PathBuf,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Also write each layer with one 0/1 band per point
    #[arg(long)]
    per_point: bool,
}

fn layer_parser() -> impl TypedValueParser<Value = LayerKind> {
    let names = LayerKind::all()
        .into_iter()
        .map(|kind| PossibleValue::new(kind.name()).help(kind.description()));
    clap::builder::PossibleValuesParser::new(names).try_map(|name| {
        LayerKind::all().into_iter().find(|kind| kind.name() == name).ok_or("no such layer")
    })
}

/// Runs the `cpt` program with this process's arguments, and returns its exit status.
pub fn run_command_line() -> ExitCode {
    let arguments = Arguments::parse();
    if arguments.command.is_some() && (arguments.project.is_some() || arguments.demo) {
        let problem = "give either a command, or something to open in the window";
        Arguments::command().error(clap::error::ErrorKind::ArgumentConflict, problem).exit();
    }
    logging::start(arguments.verbose);
    crate::site::init_gdal();
    match run(arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log::error!("{error}");
            console::complain(&error);
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    match arguments.command {
        None => {
            crate::gui::run(arguments.project, arguments.demo).inspect_err(console::show_in_a_box)
        }
        Some(Command::Demo { dir, logs: false }) => commands::demo(&dir),
        Some(Command::Demo { dir, logs: true }) => check::demo(&dir),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::New { layout, out, crs, hub_height }) => {
            commands::new(&layout, &out, crs, hub_height)
        }
        Some(Command::Place(arguments)) => place::run(&arguments),
        Some(Command::Plan(output)) => commands::plan(&output),
        Some(Command::Layers { output, only }) => commands::layers(&output, &only),
        Some(Command::Fetch { project }) => commands::fetch(&project),
        Some(Command::Convert(arguments)) => convert::run(&arguments),
        Some(Command::Calibrate(Calibrate::Pointing(arguments))) => {
            calibrate_pointing::run(&arguments)
        }
        Some(Command::Calibrate(Calibrate::Speed(arguments))) => calibrate_speed::run(*arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cpt", &mut script);
            console::say(String::from_utf8_lossy(&script).trim_end());
            Ok(())
        }
        Some(Command::Man { dir }) => clap_mangen::generate_to(Arguments::command(), &dir)
            .map_err(|source| crate::Error::io("write", &dir, &source)),
    }
}

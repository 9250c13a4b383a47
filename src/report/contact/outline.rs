//! The outline of the disc as a file for CAD and form grinding, in millimetres to the nanometre.

use std::{
    io::{self, Write},
    path::Path,
};

use glam::DVec2;

use crate::{Error, Result, report::csv, units::MM};

/// A kind of file, told by its extension.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Format {
    Csv,
    Svg,
    Dxf,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("csv") => Ok(Self::Csv),
            Some("svg") => Ok(Self::Svg),
            Some("dxf") => Ok(Self::Dxf),
            _ => Err(Error::input(format!(
                "{} must end in .csv, .svg or .dxf, which sets its format",
                path.display()
            ))),
        }
    }

    /// Writes the closed polygon `outline`, which is in metres.
    pub fn write(self, out: &mut dyn Write, outline: &[DVec2]) -> io::Result<()> {
        let points: Vec<_> = outline.iter().map(|&point| (point / MM * 1e6).round() / 1e6).collect();
        // Half the side of a square that holds the disc with room to spare.
        let reach = points.iter().map(|point| point.length()).fold(0.0, f64::max).ceil() + 1.0;
        match self {
            Self::Csv => {
                let mut table = csv::Writer::new(out, &["x", "y"].map(|name| csv::heading(name, "mm")))?;
                points.iter().try_for_each(|point| table.row(point.to_array()))?;
                table.finish()
            }
            Self::Svg => write_svg(out, &points, reach),
            Self::Dxf => write_dxf(out, &points, reach),
        }
    }
}

/// At true size. SVG's y axis points down.
fn write_svg(out: &mut dyn Write, points: &[DVec2], reach: f64) -> io::Result<()> {
    let side = 2.0 * reach;
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{side}mm\" height=\"{side}mm\" \
         viewBox=\"-{reach} -{reach} {side} {side}\">\n\
         <polygon fill=\"none\" stroke=\"black\" stroke-width=\"0.1\" points=\""
    )?;
    points.iter().try_for_each(|point| writeln!(out, "{},{}", point.x, -point.y))?;
    writeln!(out, "\"/>\n</svg>")
}

/// One closed polyline in DXF release 12, the version that the most programs read.
fn write_dxf(out: &mut dyn Write, points: &[DVec2], reach: f64) -> io::Result<()> {
    const MILLIMETRES: &str = "4";
    let mut groups = |groups: &[(u16, &str)]| {
        groups.iter().try_for_each(|(code, value)| writeln!(out, "{code:>3}\n{value}"))
    };
    let (low, high) = (format!("-{reach}"), reach.to_string());
    groups(&[
        (0, "SECTION"),
        (2, "HEADER"),
        (9, "$ACADVER"),
        (1, "AC1009"),
        (9, "$INSUNITS"),
        (70, MILLIMETRES),
    ])?;
    groups(&[
        (9, "$EXTMIN"),
        (10, &low),
        (20, &low),
        (30, "0"),
        (9, "$EXTMAX"),
        (10, &high),
        (20, &high),
        (30, "0"),
    ])?;
    groups(&[(0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")])?;
    // Group 66 announces vertices, and flag 1 of group 70 closes the line.
    groups(&[(0, "POLYLINE"), (8, "0"), (66, "1"), (10, "0"), (20, "0"), (30, "0"), (70, "1")])?;
    for point in points {
        groups(&[
            (0, "VERTEX"),
            (8, "0"),
            (10, &point.x.to_string()),
            (20, &point.y.to_string()),
            (30, "0"),
        ])?;
    }
    groups(&[(0, "SEQEND"), (8, "0"), (0, "ENDSEC"), (0, "EOF")])
}

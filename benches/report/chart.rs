//! Time per input against the number of inputs, as SVG, with both axes logarithmic.

use std::fmt::{self, Write};

use crate::measure::Measured;
use crate::workloads::OURS;
use crate::workloads::collections::grouped;

const LEFT: f64 = 64.0;
const RIGHT: f64 = 600.0;
const TOP: f64 = 52.0;
const BOTTOM: f64 = 350.0;
const LABEL_HEIGHT: f64 = 16.0;
/// Told apart with any common colour blindness.
const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7a7a7a"];

/// Maps `low..=high` onto `from..=to`, logarithmically.
fn scale(low: f64, high: f64, from: f64, to: f64) -> impl Fn(f64) -> f64 {
    move |value| from + (to - from) * (value / low).ln() / (high / low).ln()
}

pub fn draw(sizes: &[Measured]) -> Result<String, fmt::Error> {
    let (first, last) = (&sizes[0], &sizes[sizes.len() - 1]);
    let times = || sizes.iter().flat_map(|size| &size.times).map(|(_, time)| *time);
    let (low, high) = (times().fold(f64::MAX, f64::min) / 1.3, times().fold(0.0, f64::max) * 1.3);
    let x = scale(first.units as f64, last.units as f64, LEFT, RIGHT);
    let y = scale(low, high, BOTTOM, TOP);

    let mut svg = String::new();
    writeln!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 404" font-family="sans-serif" font-size="13" fill="#222">"##
    )?;
    writeln!(svg, r#"<rect width="760" height="404" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="{LEFT}" y="28" font-size="15" font-weight="bold">Joining futures that wake themselves twice (lower is faster)</text>"#
    )?;
    let ticks = (0..6).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    for tick in ticks.filter(|tick| (low..high).contains(&(*tick as f64))) {
        let y = y(tick as f64);
        writeln!(svg, r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#e4e4e4"/>"##)?;
        writeln!(
            svg,
            r#"<text x="{}" y="{:.1}" text-anchor="end">{}</text>"#,
            LEFT - 10.0,
            y + 4.0,
            grouped(tick)
        )?;
    }
    for size in sizes {
        writeln!(
            svg,
            r#"<text x="{:.1}" y="{}" text-anchor="middle">{}</text>"#,
            x(size.units as f64),
            BOTTOM + 20.0,
            grouped(size.units)
        )?;
    }
    writeln!(
        svg,
        r#"<text x="{}" y="{}" text-anchor="middle">inputs</text>"#,
        (LEFT + RIGHT) / 2.0,
        BOTTOM + 42.0
    )?;
    writeln!(
        svg,
        r#"<text transform="translate(18 {}) rotate(-90)" text-anchor="middle">nanoseconds per input</text>"#,
        (TOP + BOTTOM) / 2.0
    )?;

    let mut lines: Vec<_> = last.times.iter().zip(COLOURS).collect();
    lines.sort_by(|a, b| b.0.1.total_cmp(&a.0.1));
    let mut label_y = 0.0;
    for (&(name, last_time), colour) in lines {
        let points = sizes.iter().filter_map(|size| {
            Some(format!("{:.1},{:.1}", x(size.units as f64), y(size.time_of(name)?)))
        });
        let points = points.collect::<Vec<_>>().join(" ");
        let (width, weight) = if name == OURS { (3.5, "bold") } else { (2.0, "normal") };
        // Labels of lines that end close together are pushed apart.
        label_y = (y(last_time) + 4.0).max(label_y + LABEL_HEIGHT);
        writeln!(
            svg,
            r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"/>"#
        )?;
        writeln!(
            svg,
            r#"<text x="{}" y="{label_y:.1}" fill="{colour}" font-weight="{weight}">{name}</text>"#,
            RIGHT + 10.0
        )?;
    }
    writeln!(svg, "</svg>")?;
    Ok(svg)
}

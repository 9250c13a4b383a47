use proptest::prelude::*;
use quick_xml::{Reader, events::Event};

use super::*;

fn assert_well_formed(svg: &str) {
    let mut reader = Reader::from_str(svg);
    while reader.read_event().unwrap() != Event::Eof {}
    assert!(svg.trim_end().ends_with("</svg>") && !svg.contains("NaN") && !svg.contains("2147483"), "{svg}");
}

/// The vertices of the first line in the palette's first colour, in the file's units.
fn vertices(svg: &str) -> Vec<(i32, i32)> {
    let line = svg.lines().find(|line| line.starts_with("<polyline") && line.contains("#1F6FB5")).unwrap();
    let points = line.split("points=\"").nth(1).unwrap().split_whitespace();
    points
        .filter_map(|pair| pair.split_once(','))
        .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
        .collect()
}

fn svg(panel: Panel) -> String {
    Figure::new("title").panel(panel).to_svg()
}

#[test]
fn thinning_keeps_a_single_sample_peak() {
    let spike = |count: u32| {
        let points = (0..=count).map(|i| (f64::from(i), f64::from(i == count / 2)));
        vertices(&svg(Panel::new("x", "y").with(Series::line(points))))
    };
    let (long, short) = (spike(200_000), spike(2));
    assert!(long.len() < 4000);
    assert_eq!(long.iter().min_by_key(|point| point.1), Some(&short[1]));
}

#[test]
fn a_line_is_cut_where_it_leaves_the_range() {
    let drawn = |points: [Point; 2]| {
        vertices(&svg(Panel::new("x", "y").x_range(0.0, 1.0).y_range(0.0, 4.0).with(Series::line(points))))
    };
    assert_eq!(drawn([(-1.0, 0.0), (2.0, 3.0)]), drawn([(0.0, 1.0), (1.0, 2.0)]));
}

#[test]
fn a_broken_line_does_not_bridge_its_gap() {
    let points = [(0.0, 0.0), (1.0, 1.0), (5.0, 0.0), (6.0, 1.0)];
    let line = Series::broken_line(points, |before, after| after.0 - before.0 > 2.0);
    let svg = svg(Panel::new("x", "y").with(line));
    assert_eq!((vertices(&svg).len(), svg.matches("#1F6FB5").count()), (2, 2));
}

#[test]
fn a_circle_is_round_in_a_drawing() {
    let points = vertices(&svg(Panel::new("x", "y").equal_aspect().with(Series::circle((5.0, 1.0), 2.0))));
    let (width, height) = (points[0].0 - points[24].0, points[36].1 - points[12].1);
    assert!(width > 1000 && (width - height).abs() <= 1, "{width} by {height}");
}

#[test]
fn text_stays_text() {
    let text = "</svg><script>&\u{1}";
    let series = Series::dots([(0.0, 0.0)]).label(text);
    let panel = Panel::new(text, text).title(text).with(series).marker((0.0, 0.0), text);
    let svg = Figure::new(text).subtitle(text).panel(panel).to_svg();
    assert_well_formed(&svg);
    assert_eq!(svg.matches("&lt;/svg&gt;&lt;script&gt;&amp;\u{fffd}").count(), 7);
}

#[test]
fn ticks_are_round_and_distinct_at_any_size() {
    let ticks = |logarithmic, from, to| {
        let axis = axis::Axis { logarithmic, range: Some((from, to)), ..axis::Axis::default() };
        let ticks = axis.fit(std::iter::empty(), (0.0, 0.0), (0.0, 300.0)).ticks(60.0);
        ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(ticks(false, 0.0, 1.0), "0.0 0.2 0.4 0.6 0.8 1.0");
    assert_eq!(ticks(false, -192.93, -192.89), "-192.93 -192.92 -192.91 -192.90 -192.89");
    assert_eq!(ticks(false, 0.0, 4e-20), "0 1e-20 2e-20 3e-20 4e-20");
    assert_eq!(ticks(true, 0.1, 1000.0), "0.1 1 10 100 1000");
}

fn any_value() -> impl Strategy<Value = f64> {
    prop_oneof![prop::num::f64::ANY, -2.0..2.0, Just(0.0), Just(1.0), Just(f64::NAN)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 40,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_data_gives_a_valid_picture(
        points in prop::collection::vec((any_value(), any_value()), 0..5),
        (logarithmic, equal_aspect) in any::<(bool, bool)>(),
    ) {
        let marks = [Mark::Line, Mark::Dots, Mark::Stems, Mark::Bars, Mark::Shape, Mark::Arrow];
        let mut panel = Panel { equal_aspect, ..Panel::new("x", "y") };
        panel = panel.with_all(marks.map(|mark| Series { dashed: mark == Mark::Arrow, ..Series::new(mark, points.clone()) }));
        panel.y.logarithmic = logarithmic;
        for &(x, y) in &points {
            panel = panel.marker((x, y), "here").horizontal(y, "level").vertical(x, "place");
        }
        let (x, y): (Vec<_>, Vec<_>) = points.iter().copied().unzip();
        let map = HeatMap::new(x.clone(), y.clone(), [x, y].concat(), "z");
        assert_well_formed(&Figure::new("").panel(panel.clone()).panel(panel.height(8.0).heat_map(map)).to_svg());
    }
}

use super::canvas::{STRIPS, Span};
use super::wave::WavePainter;
use super::*;

const BLACK: Colour = Colour::rgb(0);
const WHITE: Colour = Colour::rgb(0xFF_FF_FF);

fn black(size: &str) -> (Size, Canvas) {
    let size = size.parse().unwrap();
    (size, Canvas::new(size, BLACK))
}

/// How many pixels' worth of white there is.
fn ink(canvas: &Canvas) -> f32 {
    let luma = &canvas.bytes()[..canvas.bytes().len() * 2 / 3];
    luma.iter().map(|&level| f32::from(level - 16) / 219.0).sum()
}

fn rect(width: f32, height: f32) -> Rect {
    Rect { width, height, ..Rect::default() }
}

#[test]
fn red_has_its_rec_601_levels() {
    let canvas = Canvas::new(black("16x16").0, Colour::rgb(0xFF_00_00));
    assert_eq!([0, 256, 320].map(|at| canvas.bytes()[at]), [81, 90, 240]);
}

#[test]
fn a_pixel_is_as_bright_as_it_is_covered() {
    let (_, mut canvas) = black("16x16");
    canvas.paint(0, &[Span::between(0.75, 2.5); STRIPS], WHITE);
    assert_eq!([0, 16, 32, 48].map(|at| canvas.bytes()[at]), [71, 235, 126, 16]);
}

#[test]
fn a_line_is_equally_wide_at_any_slope() {
    for rise in [0.0_f32, 40.0, 100.0, 300.0] {
        let (_, mut canvas) = black("100x320");
        let ramp: Vec<f32> = (0..105_u8).map(|n| f32::from(n) * rise / 100.0).collect();
        let mut wave = WavePainter::default();
        wave.follow(&ramp, 0.0, 100, 320.0, rect(100.0, 320.0));
        wave.paint_line(&mut canvas, 3.0, WHITE);
        let width = ink(&canvas) / rise.hypot(100.0);
        assert!((width - 3.0).abs() < 0.3, "{rise}: {width}");
    }
}

#[test]
fn panels_stay_inside_the_picture_and_apart() {
    for size in ["320x180", "1280x720", "720x1280", "3840x2160"] {
        let size: Size = size.parse().unwrap();
        for count in 0..=39 {
            let panels = Layout::new(size, count).panels;
            assert_eq!(panels.len(), count);
            for (index, panel) in panels.iter().enumerate() {
                let (right, bottom) = (panel.x + panel.width, panel.y + panel.height);
                assert!(right <= size.width as f32 && bottom <= size.height as f32);
                assert!(panels[index + 1..].iter().all(|it| it.x >= right || it.y >= bottom));
            }
        }
    }
}

#[test]
fn pictures_too_small_for_their_panels_are_still_drawn() {
    let samples: Vec<f32> = (0..4800_u16).map(|n| f32::from(n % 50)).collect();
    for size in ["16x16", "16x4320", "7680x16"] {
        let (size, mut canvas) = black(size);
        let (layout, mut wave) = (Layout::new(size, 39), WavePainter::default());
        for &panel in &layout.panels {
            wave.follow(&samples, 2874.9999, 1920, 50.0, layout.wave_area(panel));
            wave.paint_line(&mut canvas, layout.line_width, WHITE);
            Fonts::new().draw(&mut canvas, "dmc", Face::Mono, layout.label(panel), WHITE);
        }
        assert!(ink(&canvas) > 0.0);
    }
}

#[test]
fn japanese_letters_differ_from_each_other() {
    let [first, second] = ["か", "唱"].map(|text| {
        let (_, mut canvas) = black("64x32");
        Fonts::new().draw(&mut canvas, text, Face::Proportional, rect(64.0, 32.0), WHITE);
        ink(&canvas)
    });
    assert!(first > 20.0 && second > first);
}

#[test]
fn long_text_ends_within_its_line() {
    let (_, mut canvas) = black("200x16");
    let text = "long ".repeat(99);
    Fonts::new().draw(&mut canvas, &text, Face::Proportional, rect(100.0, 16.0), WHITE);
    let mut rows = canvas.bytes().chunks(200).take(16);
    assert!(ink(&canvas) > 20.0 && rows.all(|row| row[100..] == [16; 100]));
}

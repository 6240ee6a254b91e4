//! Designs in CSV, and thread charts.
#![no_main]

use bitmill::embroidery::ThreadChart;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bitmill_fuzz::design::check(input);
    if let Ok(chart) = ThreadChart::read(input) {
        assert!(chart.threads().contains(chart.nearest([200, 20, 30])));
    }
});

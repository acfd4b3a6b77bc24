//! Divides values into the ranges of a ranged map.

use beryl_model::Distribution;

/// Natural breaks are sought among no more values than this, taken evenly from them all.
const MOST_SAMPLES: usize = 600;

/// Where each range but the first begins, rising. The values are sorted, and there are some.
pub(super) fn breaks(values: &[f64], distribution: Distribution, ranges: usize) -> Vec<f64> {
    let low = values[0];
    let high = values[values.len() - 1];
    let count = values.len();
    let each = 1..ranges;
    let mut starts: Vec<f64> = match distribution {
        Distribution::EqualCount => {
            each.map(|range| values[(range * count).div_ceil(ranges).min(count - 1)]).collect()
        }
        Distribution::EqualRanges => {
            each.map(|range| low + (high - low) * range as f64 / ranges as f64).collect()
        }
        Distribution::StandardDeviation => {
            let mean = values.iter().sum::<f64>() / count as f64;
            let deviation = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
                / count as f64)
                .sqrt();
            each.map(|range| mean + deviation * (range as f64 - ranges as f64 / 2.0)).collect()
        }
        Distribution::NaturalBreaks => {
            let samples = count.min(MOST_SAMPLES);
            natural(
                &Vec::from_iter(
                    (0..samples).map(|at| values[at * (count - 1) / (samples - 1).max(1)]),
                ),
                ranges.min(samples),
            )
        }
    };
    starts.retain(|start| low < *start && *start <= high);
    starts.dedup();
    starts
}

/// Fisher's method: the ranges whose values lie nearest to their means.
fn natural(values: &[f64], ranges: usize) -> Vec<f64> {
    let mut sums = vec![[0.0; 2]];
    for value in values.iter().map(|value| value - values[values.len() / 2]) {
        let [sum, squares] = sums[sums.len() - 1];
        sums.push([sum + value, squares + value * value]);
    }
    let spread = |from: usize, to: usize| {
        sums[to][1]
            - sums[from][1]
            - (sums[to][0] - sums[from][0]).powi(2) / (to - from).max(1) as f64
    };
    // For each number of ranges and of values, the least spread, and where the last range then
    // begins.
    let mut best: Vec<Vec<(f64, usize)>> =
        vec![(0..=values.len()).map(|to| (spread(0, to), 0)).collect()];
    for before in 1..ranges {
        let tried = |to: usize| {
            (before..to)
                .map(|from| (best[before - 1][from].0 + spread(from, to), from))
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };
        best.push((0..=values.len()).map(|to| tried(to).unwrap_or((f64::MAX, 0))).collect());
    }
    let mut end = values.len();
    let start = |row: &Vec<(f64, usize)>| {
        end = row[end].1;
        values[end]
    };
    let mut starts: Vec<f64> = best[1..].iter().rev().map(start).collect();
    starts.reverse();
    starts
}

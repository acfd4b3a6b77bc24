//! Tab stops.

use beryl_model::Twips;

/// Between the stops that follow the last one that is set.
const USUAL: Twips = Twips(720);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stop {
    Start,
    Center,
    End,
    Decimal,
}

#[derive(Clone, Debug, Default)]
pub struct Tabs(Vec<(Twips, Stop)>);

impl Tabs {
    /// Reads a list such as `72, 200 center, 300 decimal, 400 right`, in points. Fails with the
    /// part that it cannot.
    pub fn parse(list: &str) -> Result<Tabs, &str> {
        let stop = |part: &str| {
            let (points, kind) = part.split_once(' ').unwrap_or((part, "left"));
            let kind = match kind.trim().to_lowercase().as_str() {
                "left" => Stop::Start,
                "center" | "centre" => Stop::Center,
                "right" => Stop::End,
                "decimal" => Stop::Decimal,
                _ => return None,
            };
            Some((
                Twips::from_points(
                    points.parse().ok().filter(|points| (0.0..=14_400.0).contains(points))?,
                ),
                kind,
            ))
        };
        let parts = list.split(',').map(str::trim).filter(|part| !part.is_empty());
        let mut stops = parts.map(|part| stop(part).ok_or(part)).collect::<Result<Vec<_>, _>>()?;
        stops.sort();
        Ok(Tabs(stops))
    }

    pub fn stops(&self) -> &[(Twips, Stop)] {
        &self.0
    }

    pub(crate) fn after(&self, x: Twips) -> (Twips, Stop) {
        self.0
            .iter()
            .copied()
            .find(|(at, _)| *at > x)
            .unwrap_or((USUAL * (x.0 / USUAL.0 + 1), Stop::Start))
    }
}

//! The equations of the method's two editions. Every constant is second-hand: `docs/feh.md` says whose.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(try_from = "u32", into = "u32")]
pub enum Edition {
    Of2008 = 2008,
    Of2025 = 2025,
}

impl TryFrom<u32> for Edition {
    type Error = &'static str;
    fn try_from(year: u32) -> Result<Self, Self::Error> {
        Self::ALL.into_iter().find(|&edition| edition as u32 == year).ok_or("no such edition")
    }
}

impl From<Edition> for u32 {
    fn from(edition: Edition) -> Self {
        edition as u32
    }
}

/// A catchment is rural below this urban extent.
pub const RURAL_BELOW: f64 = 0.03;
/// The 2025 edition lets no urban factor pass this.
const LARGEST_URBAN_FACTOR: f64 = 10.0;

/// A catchment, in the descriptors of one edition.
#[derive(Clone, Copy, Debug)]
pub struct Descriptors {
    /// In km².
    pub area: f64,
    /// The mean annual rainfall in mm.
    pub saar: f64,
    /// The attenuation by lakes and reservoirs: 1 without any.
    pub farl: f64,
    /// The baseflow index.
    pub bfihost: f64,
    /// The urban share of the area.
    pub urbext: f64,
    /// The floodplain's share of the area.
    pub fpext: f64,
    /// Easting and northing on the British grid, in metres.
    pub centroid: [f64; 2],
}

impl Descriptors {
    /// From values in the order of [`Edition::descriptors`].
    pub fn new([area, saar, farl, bfihost, urbext, fpext, easting, northing]: [f64; 8]) -> Self {
        Self { area, saar, farl, bfihost, urbext, fpext, centroid: [easting, northing] }
    }

    pub fn values(&self) -> [f64; 8] {
        let Self { area, saar, farl, bfihost, urbext, fpext, centroid: [easting, northing] } =
            *self;
        [area, saar, farl, bfihost, urbext, fpext, easting, northing]
    }

    pub fn km_to(&self, other: &Self) -> f64 {
        let [east, north] = [0, 1].map(|axis| self.centroid[axis] - other.centroid[axis]);
        (east * east + north * north).sqrt() / 1000.0
    }
}

/// Within these, in the same order, lies every catchment of the United Kingdom. A value beyond them is
/// in another unit, or a code for none.
pub const DESCRIPTOR_RANGES: [[f64; 2]; 8] = [
    [0.01, 20_000.0],
    [300.0, 7000.0],
    [0.05, 1.0],
    [0.01, 1.0],
    [0.0, 1.0],
    [0.0, 1.0],
    [-50_000.0, 700_000.0],
    [5000.0, 1_300_000.0],
];

/// The variance of a member's L-moment ratio about the site's.
#[derive(Clone, Copy)]
pub struct Variance {
    pub of_unlikeness: f64,
    pub of_sampling: f64,
}

impl Edition {
    pub const ALL: [Self; 2] = [Self::Of2008, Self::Of2025];

    /// The names of the attributes.
    pub fn descriptors(self) -> [&'static str; 8] {
        let [saar, farl, bfihost, urbext] = match self {
            Self::Of2008 => ["saar6190", "farl", "bfihost19", "urbext2000"],
            Self::Of2025 => ["saar9120", "farl2015", "bfihost19scaled", "urbext2015"],
        };
        ["area", saar, farl, bfihost, urbext, "fpext", "easting", "northing"]
    }

    pub fn other(self) -> Self {
        if self == Self::Of2008 { Self::Of2025 } else { Self::Of2008 }
    }

    /// In m³/s.
    pub fn rural_qmed(self, site: &Descriptors) -> f64 {
        let [constant, of_area, of_saar, of_farl, of_bfihost]: [f64; 5] = match self {
            Self::Of2008 => [8.3062, 0.8510, 0.1536, 3.4451, 0.0460],
            Self::Of2025 => [6.8247, 0.8499, 0.1780, 3.0450, 0.0321],
        };
        constant
            * site.area.powf(of_area)
            * of_saar.powf(1000.0 / site.saar)
            * site.farl.powf(of_farl)
            * of_bfihost.powf(site.bfihost * site.bfihost)
    }

    /// The factorial standard error of that equation.
    pub fn qmed_error(self) -> f64 {
        match self {
            Self::Of2008 => 1.431,
            Self::Of2025 => 1.5,
        }
    }

    pub fn urban_factor(self, site: &Descriptors) -> f64 {
        // A paved surface sheds this percentage of the rain, and a rural one less by its baseflow.
        const PAVED_RUNOFF: f64 = 70.0;
        let (paved, rural_runoff, of_speed, of_runoff, most) = match self {
            Self::Of2008 => (0.4701, 69.366 - 65.686 * site.bfihost, 1.25, 1.33, f64::MAX),
            Self::Of2025 => {
                (0.3, 67.0674 - 63.82 * site.bfihost, 1.8838, 3.52, LARGEST_URBAN_FACTOR)
            }
        };
        let paved: f64 = paved * site.urbext;
        let runoff = 1.0 + paved * (PAVED_RUNOFF / rural_runoff - 1.0);
        ((1.0 + paved).powf(of_speed) * runoff.powf(of_runoff)).min(most)
    }

    /// The factor from the urban extent of the descriptor's year to that of another.
    #[expect(
        clippy::approx_constant,
        reason = "the source gives a fitted 0.3927, which happens to be near π/8"
    )]
    pub fn urban_expansion(self, year: i32) -> f64 {
        let year = f64::from(year);
        match self {
            Self::Of2008 => 0.7851 + 0.2124 * ((year - 1967.5) / 20.32).atan(),
            Self::Of2025 => 0.7492 + 0.3927 * ((year - 1978.82) / 48.7345).atan(),
        }
    }

    /// The L-CV and the L-skewness of a rural catchment once it has this urban extent. A negative
    /// extent undoes that.
    pub fn urbanised(self, [l_cv, l_skewness]: [f64; 2], urbext: f64) -> [f64; 2] {
        match self {
            Self::Of2008 => [
                l_cv * 0.68654_f64.powf(1.567 * urbext),
                (l_skewness + 1.0) * 1.096017_f64.powf(1.567 * urbext) - 1.0,
            ],
            Self::Of2025 => [l_cv * 0.5269_f64.powf(urbext), l_skewness],
        }
    }

    /// Between the errors of the QMED equation at two catchments.
    pub fn correlation(self, km: f64) -> f64 {
        let (share, slow, fast) = match self {
            Self::Of2008 => (0.4598, 0.0200, 0.4785),
            Self::Of2025 => (0.4814, 0.0333, 0.4610),
        };
        share * (-slow * km).exp() + (1.0 - share) * (-fast * km).exp()
    }

    pub fn donors(self, is_small: bool) -> usize {
        match self {
            Self::Of2008 if is_small => 1,
            Self::Of2008 => 6,
            Self::Of2025 => 8,
        }
    }

    pub fn group_years(self) -> usize {
        match self {
            Self::Of2008 => 500,
            Self::Of2025 => 800,
        }
    }

    /// A catchment's place in the space whose distances are the similarity distances.
    pub fn place(self, site: &Descriptors, is_small: bool) -> [f64; 5] {
        let axis = |weight: f64, value: f64, sd: f64| weight.sqrt() * value / sd;
        let Descriptors { area, saar, farl, bfihost, fpext, .. } = *site;
        match self {
            Self::Of2008 if is_small => [area.ln() / 1.264, saar.ln() / 0.349, 0.0, 0.0, 0.0],
            Self::Of2008 => [
                axis(3.2, area.ln(), 1.28),
                axis(0.5, saar.ln(), 0.37),
                axis(0.1, farl, 0.05),
                axis(0.2, fpext, 0.04),
                0.0,
            ],
            Self::Of2025 => [
                axis(1.74, area.ln(), 1.3207),
                axis(1.63, 1000.0 / saar, 0.3566),
                axis(0.26, farl * farl, 0.0976),
                axis(0.55, fpext, 0.0439),
                axis(0.82, bfihost.recip(), 0.6610),
            ],
        }
    }

    /// Of the L-CV and of the L-skewness.
    pub fn variances(self, distance: f64, years: usize) -> [Variance; 2] {
        let levelling = |sill: f64, range: f64| -sill * (-distance / range).exp_m1();
        let (of_unlikeness, of_one_year) = match self {
            Self::Of2008 => {
                ([0.0047 * distance.sqrt() + 0.00115, levelling(0.0219, 0.2360)], [0.02609, 0.2743])
            }
            Self::Of2025 => {
                ([levelling(0.020995, 9.6966), levelling(0.023184, 0.3772)], [0.05932, 0.3844])
            }
        };
        [0, 1].map(|ratio| Variance {
            of_unlikeness: of_unlikeness[ratio],
            of_sampling: of_one_year[ratio] / (years - 1 - ratio) as f64,
        })
    }
}

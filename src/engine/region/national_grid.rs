//! The British and the Irish grid. The shifts between their datums and GPS's, about 100 m, are ignored.

use super::Coordinates;

/// A transverse Mercator projection of Airy's ellipsoid, by Krüger's series.
pub struct Grid {
    /// The ellipsoid's semi-major axis in metres, times the scale on the central meridian.
    axis: f64,
    origin: Coordinates,
    at_origin: [f64; 2],
}

pub const BRITISH: Grid = Grid {
    axis: 6_377_563.396 * 0.999_601_271_7,
    origin: Coordinates { latitude: 49.0, longitude: -2.0 },
    at_origin: [400_000.0, -100_000.0],
};

pub const IRISH: Grid = Grid {
    axis: 6_377_340.189 * 1.000_035,
    origin: Coordinates { latitude: 53.5, longitude: -8.0 },
    at_origin: [200_000.0, 250_000.0],
};

/// The third flattening.
const N: f64 = 1.0 / (2.0 * 299.324_964_6 - 1.0);
/// Each correction gains a factor of ten or more within these islands.
const CORRECTIONS: usize = 12;

impl Grid {
    /// East of the central meridian and north of the equator.
    fn unshifted(&self, place: Coordinates) -> [f64; 2] {
        let (sine, east) = (
            place.latitude.to_radians().sin(),
            (place.longitude - self.origin.longitude).to_radians(),
        );
        let eccentricity = 2.0 * N.sqrt() / (1.0 + N);
        let tangent = (sine.atanh() - eccentricity * (eccentricity * sine).atanh()).sinh();
        let (xi, eta) = (tangent.atan2(east.cos()), (east.sin() / tangent.hypot(1.0)).atanh());
        let terms = [(2.0, N / 2.0 - 2.0 * N * N / 3.0), (4.0, 13.0 * N * N / 48.0)];
        let x: f64 = terms.iter().map(|(j, alpha)| alpha * (j * xi).cos() * (j * eta).sinh()).sum();
        let y: f64 = terms.iter().map(|(j, alpha)| alpha * (j * xi).sin() * (j * eta).cosh()).sum();
        [eta + x, xi + y].map(|angle| angle * self.axis / (1.0 + N) * (1.0 + N * N / 4.0))
    }

    /// Easting and northing in metres.
    pub fn reference(&self, place: Coordinates) -> [f64; 2] {
        let (point, origin) = (self.unshifted(place), self.unshifted(self.origin));
        [0, 1].map(|axis| point[axis] - origin[axis] + self.at_origin[axis])
    }

    pub fn coordinates(&self, [easting, northing]: [f64; 2]) -> Coordinates {
        (0..CORRECTIONS).fold(self.origin, |place, _| {
            let [x, y] = self.reference(place);
            let latitude = place.latitude + ((northing - y) / self.axis).to_degrees();
            let east = (easting - x) / (self.axis * latitude.to_radians().cos());
            Coordinates { latitude, longitude: place.longitude + east.to_degrees() }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From the Ordnance Survey's guide to coordinate systems.
    #[test]
    fn the_worked_example_is_met_in_both_directions() {
        let place = Coordinates { latitude: 52.657_570_306, longitude: 1.717_921_583 };
        let [x, y] = BRITISH.reference(place);
        assert!((x - 651_409.903).hypot(y - 313_177.270) < 0.05, "{x} {y}");
        assert!(BRITISH.coordinates([x, y]).km_to(place) < 1e-4);
    }
}

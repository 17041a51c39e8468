//! Where a region's attributes come from, and what they say of one catchment.

use super::{Region, feh};
use crate::engine::classical::feh::{Descriptors, Edition};
use crate::engine::region::{Catchment, Coordinates};
use crate::input::data::descriptors::{DescriptorFile, SUITABILITY};
use crate::input::data::{Attributes, DataError, File, portable};
use crate::input::pattern;
use crate::input::site::{Site, SiteError};
use crate::input::study::region::{COORDINATES, Predictor};
use crate::input::study::{Study, stem};
use std::collections::BTreeMap;

impl Region<'_> {
    fn in_attributes(&self, cause: DataError) -> SiteError {
        let path = self.plan.attributes.as_ref().map(|keys| portable(&keys.path));
        SiteError::InFile { path: path.unwrap_or_default(), cause }
    }

    fn read_descriptor_files(&mut self, study: &Study) -> Result<(), SiteError> {
        let mut files = Vec::new();
        for name in
            pattern::companions(study, self.plan.gauges.data.path.as_deref().unwrap_or_default())
        {
            let path = study.locate(&name);
            let file = DescriptorFile::open(&path)
                .map_err(|cause| SiteError::InFile { path: portable(&name), cause })?;
            self.files.insert(portable(&name), file.sha256.clone());
            // The NRFA starts a file's name with its station's number.
            let number =
                || stem(&path).split(['-', '_', ' ']).next().unwrap_or_default().to_owned();
            files.push((file.station.clone().unwrap_or_else(number), file));
        }
        if files.is_empty() {
            return Err(SiteError::NoDescriptorFiles);
        }
        let table = self.attributes.insert(Attributes::of_descriptors(&files));
        let check = |predictor: &Predictor| table.column(&predictor.attribute).map(drop);
        self.plan.predictors.iter().try_for_each(check).map_err(SiteError::Data)
    }

    pub(super) fn read_attributes(
        &mut self,
        study: &Study,
        serves_feh: bool,
    ) -> Result<(), SiteError> {
        let Some(keys) = &self.plan.attributes else {
            let is_needed = serves_feh || !self.plan.predictors.is_empty();
            return if is_needed { self.read_descriptor_files(study) } else { Ok(()) };
        };
        let read = || {
            let file = File::open(&study.locate(&keys.path))?;
            let table = file.attributes(keys)?;
            self.plan
                .predictors
                .iter()
                .try_for_each(|predictor| table.column(&predictor.attribute).map(drop))?;
            Ok((table, file.sha256().to_owned()))
        };
        let (table, sha256) = read().map_err(|cause| self.in_attributes(cause))?;
        self.files.insert(portable(&keys.path), sha256);
        self.attributes = Some(table);
        Ok(())
    }

    /// The attributes that are `given` for a station go before those of its row.
    fn attribute(
        &self,
        id: &str,
        given: &BTreeMap<String, f64>,
        name: &str,
    ) -> Result<Option<f64>, SiteError> {
        let table = self.attributes.as_ref();
        let column = |name: &str| table?.find(name);
        let is_same = |other: &str| {
            other == name || column(name).is_some_and(|place| column(other) == Some(place))
        };
        match (given.iter().find(|(other, _)| is_same(other)), table) {
            (Some((_, &value)), _) => Ok(Some(value)),
            (None, Some(table)) => table.value(id, name).map_err(|cause| self.in_attributes(cause)),
            (None, None) => Ok(None),
        }
    }

    pub(super) fn descriptors(
        &self,
        id: &str,
        given: &BTreeMap<String, f64>,
    ) -> BTreeMap<Edition, Result<Descriptors, SiteError>> {
        let of_edition =
            |edition| (edition, feh::descriptors(edition, |name| self.attribute(id, given, name)));
        Edition::ALL.into_iter().map(of_edition).collect()
    }

    pub(super) fn feh_entry(&self, site: &Site) -> Result<feh::Entry, SiteError> {
        let [qmed, pooling] = SUITABILITY.map(|name| {
            let flag =
                self.attributes.as_ref().map_or(Ok(None), |table| table.flag(&site.id, name));
            flag.map_err(|cause| self.in_attributes(cause))
        });
        let [easting, northing] = ["easting", "northing"]
            .map(|name| self.attribute(&site.id, &BTreeMap::new(), name).ok().flatten());
        let maxima = site.maxima.as_ref().map_err(SiteError::clone);
        Ok(feh::Entry {
            id: site.id.clone(),

            record: maxima.and_then(|maxima| {
                Ok((maxima.record.clone(), feh::to_cubic_metres(site.unit.as_deref())?))
            }),
            descriptors: self.descriptors(&site.id, &BTreeMap::new()),
            centroid: easting.zip(northing).map(Into::into),
            suitability: [qmed?, pooling?],
        })
    }

    pub(super) fn coordinates(
        &self,
        id: &str,
        given: &BTreeMap<String, f64>,
    ) -> Result<Option<Coordinates>, SiteError> {
        let [latitude, longitude] =
            COORDINATES.map(|(name, largest)| match self.attribute(id, given, name)? {
                Some(value) if value.abs() > largest => Err(SiteError::NotDegrees { name, value }),
                value => Ok(value),
            });
        Ok(latitude?
            .zip(longitude?)
            .map(|(latitude, longitude)| Coordinates { latitude, longitude }))
    }

    /// The value of each predictor, as far as its attribute is given.
    pub(super) fn predictors(
        &self,
        id: &str,
        given: &BTreeMap<String, f64>,
    ) -> Result<Vec<Option<f64>>, SiteError> {
        let predictor = |predictor: &Predictor| {
            let undefined =
                |value| SiteError::UndefinedPredictor { predictor: predictor.text.clone(), value };
            let attribute = self.attribute(id, given, &predictor.attribute)?;
            attribute.map(|value| predictor.of(value).ok_or_else(|| undefined(value))).transpose()
        };
        self.plan.predictors.iter().map(predictor).collect()
    }

    pub(super) fn catchment(
        &self,
        id: &str,
        given: &BTreeMap<String, f64>,
    ) -> Result<Catchment, SiteError> {
        let has_row = self.attributes.as_ref().is_some_and(|table| table.has(id));
        let coordinates = self.coordinates(id, given)?;
        let values = self.predictors(id, given)?.into_iter().zip(&self.plan.predictors);
        let predictors = values.map(|(value, predictor)| {
            value.ok_or_else(|| SiteError::LacksAttribute {
                name: predictor.attribute.clone(),
                has_row,
            })
        });
        Ok(Catchment { predictors: predictors.collect::<Result<_, _>>()?, coordinates })
    }
}

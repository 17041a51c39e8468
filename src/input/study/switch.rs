//! A key that a scenario can switch off.

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Deserialize;

/// A table, or `false` to switch off an inherited one.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub enum Switch<T> {
    Off(bool),
    On(T),
}

impl<T> Switch<T> {
    pub fn on(self) -> Option<T> {
        if let Self::On(keys) = self { Some(keys) } else { None }
    }
}

impl<T: JsonSchema> JsonSchema for Switch<T> {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        T::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = T::json_schema(generator);
        schema.insert("type".into(), serde_json::json!(["object", "boolean"]));
        schema
    }
}

//! The part of a JSON Schema that a file needs. Reading and compiling all of it would take longer
//! than the rest of a validation.

use serde::Deserialize;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

/// `schema` without its descriptions, and without the rules for keys that `value` lacks.
pub fn excerpt(schema: &str, value: &Value) -> serde_json::Result<Value> {
    let reader = Reader { values: vec![value], is_of_keys: false };
    reader.deserialize(&mut serde_json::Deserializer::from_str(schema))
}

/// Reads the rules for these values, or with `is_of_keys` the `properties` among them.
struct Reader<'v> {
    values: Vec<&'v Value>,
    is_of_keys: bool,
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, text: D) -> Result<Value, D::Error> {
        match self.values.is_empty() {
            true => IgnoredAny::deserialize(text).map(|_| true.into()),
            false => text.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a schema")
    }

    fn visit_bool<E>(self, allows_all: bool) -> Result<Value, E> {
        Ok(allows_all.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, each_item: A) -> Result<Value, A::Error> {
        Value::deserialize(SeqAccessDeserializer::new(each_item))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut rules: A) -> Result<Value, A::Error> {
        let mut kept = Map::new();
        while let Some(name) = rules.next_key::<String>()? {
            let values = self.values.iter().copied();
            let (values, is_of_keys) = match name.as_str() {
                key if self.is_of_keys => {
                    (values.filter_map(|value| value.get(key)).collect(), false)
                }
                "properties" => (values.collect(), true),
                "items" => (values.filter_map(Value::as_array).flatten().collect(), false),
                "description" => {
                    rules.next_value::<IgnoredAny>()?;
                    continue;
                }
                _ => {
                    kept.insert(name, rules.next_value()?);
                    continue;
                }
            };
            kept.insert(name, rules.next_value_seed(Reader { values, is_of_keys })?);
        }
        Ok(kept.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn only_the_rules_for_absent_keys_are_dropped() {
        let key = json!({ "description": "Words.", "type": "string" });
        let row = json!({ "required": ["b"], "properties": { "description": key, "b": key } });
        let schema = json!({ "properties": { "rows": { "items": row }, "pair": { "items": [key] }, "c": key } });
        let value = json!({ "rows": [{}, { "description": 1 }], "pair": [1] });
        let row = json!({ "required": ["b"], "properties": { "description": { "type": "string" }, "b": true } });
        let wanted = json!({ "properties": { "rows": { "items": row }, "pair": { "items": [key] }, "c": true } });
        assert_eq!(excerpt(&schema.to_string(), &value).unwrap(), wanted);
    }
}

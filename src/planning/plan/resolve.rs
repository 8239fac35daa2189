//! The names in a plan to the schemas and objects of a model.

use rustc_hash::FxHashMap;

use super::Action;
use super::verdict::Fault;
use crate::planning::pddl::model::{Model, ObjectId, Schema};
use crate::planning::pddl::wording::{counted, suggestion};

/// An action of the plan as the model knows it.
pub(super) struct Call<'a> {
    pub action: &'a Action,
    pub schema: &'a Schema,
    pub objects: Vec<ObjectId>,
}

pub(super) struct Names<'a> {
    model: &'a Model,
    /// After a slip, several may have one name. No arguments fit two of them.
    schemas: FxHashMap<&'a str, Vec<&'a Schema>>,
    /// Only the names that the plan uses, as a problem may have a million others.
    objects: FxHashMap<&'a str, Option<ObjectId>>,
}

impl<'a> Names<'a> {
    pub fn new(model: &'a Model, steps: &'a [Vec<Action>]) -> Self {
        let mut schemas = FxHashMap::<_, Vec<_>>::default();
        model.schemas.iter().for_each(|it| schemas.entry(it.name.as_str()).or_default().push(it));
        let mut objects = FxHashMap::default();
        for argument in steps.iter().flatten().flat_map(Action::arguments) {
            objects.insert(argument.as_str(), None);
        }
        for (id, name) in model.objects.entries() {
            if let Some(object) = objects.get_mut(name.as_str()) {
                *object = Some(id);
            }
        }
        Self { model, schemas, objects }
    }

    pub fn resolve(&self, action: &'a Action) -> Result<Call<'a>, Fault> {
        self.call(action).map_err(|reason| Fault::Wrong(format!("{action}: {reason}")))
    }

    fn call(&self, action: &'a Action) -> Result<Call<'a>, String> {
        let (model, name) = (self.model, action.name());
        let Some(schemas) = self.schemas.get(name) else {
            return Err(unknown("action", name, model.schemas.iter().map(|schema| &schema.name)));
        };
        let fitting = schemas.iter().filter(|it| it.parameter_count == action.arguments().len());
        let calls = fitting.map(|schema| self.call_of(schema, action));
        calls
            .reduce(|first, next| first.or_else(|why| next.or(Err(why))))
            .unwrap_or_else(|| self.call_of(schemas[0], action))
    }

    fn call_of(&self, schema: &'a Schema, action: &'a Action) -> Result<Call<'a>, String> {
        let (model, name) = (self.model, action.name());
        let (wanted, given) = (schema.parameter_count, action.arguments().len());
        if wanted != given {
            return Err(format!(
                "`{name}` takes {}, but is given {given}",
                counted(wanted, "argument")
            ));
        }
        let mut objects = Vec::with_capacity(given);
        for (argument, parameter) in action.arguments().iter().zip(schema.variables.iter()) {
            let Some(&Some(object)) = self.objects.get(argument.as_str()) else {
                return Err(unknown("object", argument, model.objects.iter()));
            };
            let wanted = &model.types[parameter.type_id];
            if !wanted.contains(object) {
                let (variable, wanted) = (&parameter.name, &wanted.name);
                return Err(format!(
                    "`{argument}` is not of type `{wanted}`, as `{variable}` must be"
                ));
            }
            objects.push(object);
        }
        Ok(Call { action, schema, objects })
    }
}

fn unknown<'a>(noun: &str, name: &str, known: impl Iterator<Item = &'a String>) -> String {
    let help = suggestion(name, known.map(String::as_str));
    format!("there is no {noun} `{name}`{}", help.map_or(String::new(), |help| format!("; {help}")))
}

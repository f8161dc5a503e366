//! Reading, writing and deleting attributes.

use crate::shape::Layout;
use crate::{Core, Kind, Name, Res, Sym, Thrown, Type, Value, Vm, fail};

impl Value {
    /// Whether the value, found on a type, is bound to the instance that it is read through.
    #[inline(always)]
    pub fn is_bindable(self) -> bool {
        self.kind() == Some(Kind::Function) || self.as_builtin().is_some_and(|it| !it.is_property)
    }

    #[inline(always)]
    pub fn is_property(self) -> bool {
        self.as_builtin().is_some_and(|builtin| builtin.is_property)
    }
}

impl Type {
    /// What an `AttrError` says of an instance.
    pub fn lacks_message(self, name: &str) -> String {
        format!("'{self}' object had no attribute '{name}'")
    }
}

impl Vm {
    /// `object.name`
    #[inline]
    pub fn get_attr(&mut self, object: Value, name: impl Name) -> Res {
        Ok(match self.get_method(object, name)? {
            (value, Value::EMPTY) => value,
            (function, receiver) => self.new_method(function, receiver),
        })
    }

    /// `object.name` with no bound method made: the value, and the receiver to pass it or
    /// [`Value::EMPTY`].
    #[inline]
    pub fn get_method(&mut self, object: Value, name: impl Name) -> Res<(Value, Value)> {
        if let Some(found) = self.find_attr(object, name)? {
            return Ok(found);
        }
        let Some(fallback) = self.special(object, Sym::GETATTR) else {
            return Err(self.no_attribute(object, name));
        };
        let key = name.to_str(self);
        Ok((self.call(fallback, &[object, key])?, Value::EMPTY))
    }

    /// As [`Vm::get_method`], but without `__getattr`, and `None` if there is no such attribute.
    pub fn find_attr<N: Name>(&mut self, object: Value, name: N) -> Res<Option<(Value, Value)>> {
        let shape = object.shape();
        let inherited = if N::IS_CACHED
            && let Some(name) = name.symbol()
            && let Some(instance) = object.as_instance()
            && self.shape(shape).layout == Layout::Fields
        {
            match instance.resolve(self, name) {
                Ok(own) => return Ok(Some((own, Value::EMPTY))),
                Err(binding) => binding.get(),
            }
        } else if let Some(own) = self.own_attr(object, name)? {
            return Ok(Some((own, Value::EMPTY)));
        } else {
            name.symbol().map_or(Value::EMPTY, |name| self.lookup(self.type_of(object), name))
        };
        Ok(match inherited.as_builtin() {
            Some(it) if it.is_property => Some((self.run_builtin(it, &[object])?, Value::EMPTY)),
            _ if inherited.is_bindable() => Some((inherited, object)),
            _ => inherited.present().map(|value| (value, Value::EMPTY)),
        })
    }

    fn own_attr(&mut self, object: Value, name: impl Name) -> Res<Option<Value>> {
        if let Some(ty) = object.as_type() {
            let Some(name) = name.symbol() else { return Ok(None) };
            // A property is for the type's instances; `type` may have one of the name for the type.
            let found = self.lookup(ty, name).present();
            return Ok(found.filter(|it| !it.is_property() || self.special(object, name).is_none()));
        }
        if let Some(module) = object.as_module() {
            return Ok(name.symbol().and_then(|name| module.get(name)));
        }
        // A bound method shows the attributes of its function.
        let object = object.as_method().map_or(object, |method| method.function);
        self.holder(object).map_or(Ok(None), |holder| holder.get(self, name))
    }

    #[cold]
    pub fn no_attribute(&mut self, object: Value, name: impl Name) -> Thrown {
        let text = name.text(self);
        let message = match (object.as_type(), object.as_module()) {
            (Some(ty), _) => format!("Type '{ty}' had no attribute '{text}'"),
            (_, Some(module)) => format!("Module '{}' had no attribute '{text}'", module.name),
            _ => self.type_of(object).lacks_message(text),
        };
        self.throw_missing(Core::AttrError, &message, object, name)
    }

    /// `object.name = value`
    pub fn set_attr(&mut self, object: Value, name: impl Name, value: Value) -> Res<()> {
        match self.special(object, Sym::SETATTR) {
            Some(method) if !self.is_default(Sym::SETATTR, method) => {
                let key = name.to_str(self);
                self.call(method, &[object, key, value]).map(drop)
            }
            _ => self.store_attr(object, name, value),
        }
    }

    /// `object.__setattr`: sets an attribute without asking the object's type.
    pub fn store_attr(&mut self, object: Value, name: impl Name, value: Value) -> Res<()> {
        let inherited = name.symbol().and_then(|name| self.special(object, name)?.as_builtin());
        let property = inherited.filter(|builtin| builtin.is_property);
        if let Some(property) = property.filter(|property| property.max_args == 2) {
            return self.run_builtin(property, &[object, value]).map(drop);
        }
        if let Some(ty) = object.as_type().filter(|ty| ty.def.is_none()) {
            let name = name.intern(self);
            self.set_type_attr(ty, name, Some(value));
        } else if let Some(module) = object.as_module() {
            let name = name.intern(self);
            self.set_global(module, name, value);
        } else if let Some(holder) = self.holder_for_writing(object)
            && (property.is_none() || object.is_exactly(Core::Func))
        {
            holder.set(self, name, value)?;
        } else {
            return self.read_only(object, name);
        }
        Ok(())
    }

    /// `del object.name`
    pub fn del_attr(&mut self, object: Value, name: impl Name) -> Res<()> {
        match self.special(object, Sym::DELATTR) {
            Some(method) if !self.is_default(Sym::DELATTR, method) => {
                let key = name.to_str(self);
                self.call(method, &[object, key]).map(drop)
            }
            _ => self.remove_attr(object, name),
        }
    }

    /// `object.__delattr`: deletes an attribute without asking the object's type.
    pub fn remove_attr(&mut self, object: Value, name: impl Name) -> Res<()> {
        let removed = if let Some(ty) = object.as_type() {
            if ty.def.is_some() {
                return self.read_only(object, name);
            }
            let own = name.symbol().filter(|&name| self.own_type_attr(ty, name).is_some());
            own.inspect(|&name| self.set_type_attr(ty, name, None)).is_some()
        } else if let Some(module) = object.as_module() {
            name.symbol().is_some_and(|name| self.delete_global(module, name))
        } else {
            self.holder(object).map_or(Ok(false), |holder| holder.remove(self, name))?
        };
        if removed { Ok(()) } else { Err(self.no_attribute(object, name)) }
    }

    #[cold]
    fn read_only(&mut self, object: Value, name: impl Name) -> Res<()> {
        let subject = match object.as_type() {
            Some(ty) => format!("builtin type '{ty}'"),
            None => format!("'{}' object", self.type_of(object)),
        };
        fail!(self, AttrError, "Cannot change attribute '{}' of {subject}", name.text(self))
    }
}

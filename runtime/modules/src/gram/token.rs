//! `gram.Token`: a kind and the text that was matched.

use ksjit_builtins::text::write_repr;
use ksjit_runtime::{Builtin, Obj, Payload, Res, TypeDef, Value, Vm};

pub(super) static TOKEN: TypeDef = TypeDef::new("gram.Token", "A kind and a text.", MEMBERS).open();

static MEMBERS: &[Builtin] = &[
    Builtin::new("gram.Token.__new(tp, kind, val)", "A token of this kind.", new),
    Builtin::new("gram.Token.__repr(self)", "The call that makes this token.", repr),
    Builtin::new("gram.Token.__eq(L, R)", "Whether kind and text are equal.", eq),
    Builtin::new("gram.Token.__hash(self)", "The hash of (kind, val).", hash),
    Builtin::new("gram.Token.__str(self)", "The text.", |vm, args| {
        let token = receiver(vm, args)?;
        Ok(vm.to_str(token.val)?.value())
    }),
    Builtin::new("gram.Token.kind", "The rule's action.", |vm, args| Ok(receiver(vm, args)?.kind)),
    Builtin::new("gram.Token.val", "The text.", |vm, args| Ok(receiver(vm, args)?.val)),
];

struct Token {
    kind: Value,
    val: Value,
}

impl Payload for Token {}

pub(super) fn new_token(vm: &mut Vm, kind: Value, val: Value) -> Value {
    let ty = vm.type_for(&TOKEN);
    vm.new_native(ty, Token { kind, val }).value()
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<Token>> {
    vm.expect_self("a gram.Token", args[0])
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&TOKEN));
    vm.expect_subtype(ty, base)?;
    Ok(vm.new_native(ty, Token { kind: args[1], val: args[2] }).value())
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (token, mut out) = (receiver(vm, args)?, format!("{}(", vm.type_of(args[0])));
    write_repr(vm, &mut out, token.kind)?;
    out.push_str(", ");
    write_repr(vm, &mut out, token.val)?;
    out.push(')');
    vm.try_str(&out)
}

fn eq(vm: &mut Vm, args: &[Value]) -> Res {
    let (Some(a), Some(b)) = (args[0].as_native::<Token>(), args[1].as_native::<Token>()) else {
        return Ok(Value::UNDEFINED);
    };
    Ok((vm.same_item(a.kind, b.kind)? && vm.same_item(a.val, b.val)?).into())
}

fn hash(vm: &mut Vm, args: &[Value]) -> Res {
    let token = receiver(vm, args)?;
    let pair = vm.new_tuple(&[token.kind, token.val]);
    vm.hash(pair)
}

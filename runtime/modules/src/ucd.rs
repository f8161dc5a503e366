//! The module `ucd`: names and categories from the Unicode Character Database.

use ksjit_builtins::text::expect_char;
use ksjit_runtime::unicode::character_named;
use ksjit_runtime::{Builtin, ModuleDef, Payload, Res, TypeDef, Value, Vm, fail};
use unicode_properties::UnicodeGeneralCategory;
use unicode_width::UnicodeWidthChar;

pub static MODULE: ModuleDef = ModuleDef {
    name: "ucd",
    help: "The Unicode Character Database.",
    functions: &[&[
        Builtin::new("ucd.lookup(name)", "The character with this name.", lookup),
        Builtin::new("ucd.name(ch, default=undefined)", "A character's name.", name),
        Builtin::new("ucd.cat(ch)", "A character's general category, such as 'Ll'.", cat),
        Builtin::new("ucd.info(ch)", "All that is known of a character.", info),
    ]],
    types: &[&INFO],
    setup: None,
};

static INFO: TypeDef = TypeDef::new("ucd.Info", "The properties of one character.", MEMBERS);

static MEMBERS: &[Builtin] = &[
    Builtin::new("ucd.Info.__new(tp, ch)", "The same as ucd.info(ch).", new),
    Builtin::new("ucd.Info.__repr(self)", "The code point, name and category.", |vm, args| {
        property(vm, args, |vm, ch| {
            let name = name_of(ch).map(|name| name + " ").unwrap_or_default();
            vm.new_str(&format!("<ucd.Info U+{:04X} {name}({})>", u32::from(ch), category(ch)))
        })
    }),
    Builtin::new("ucd.Info.char", "The character.", |vm, args| property(vm, args, Vm::new_char)),
    Builtin::new("ucd.Info.code", "Its code point.", |vm, args| {
        property(vm, args, |_, ch| Value::size(ch as usize))
    }),
    Builtin::new("ucd.Info.name", "Its name, or none.", |vm, args| {
        property(vm, args, |vm, ch| name_of(ch).map_or(Value::NONE, |name| vm.new_str(&name)))
    }),
    Builtin::new("ucd.Info.cat", "Its general category.", |vm, args| {
        property(vm, args, |vm, ch| vm.new_str(category(ch)))
    }),
    Builtin::new("ucd.Info.upper", "Its upper case, which may be longer.", |vm, args| {
        property(vm, args, |vm, ch| vm.new_str(&ch.to_uppercase().to_string()))
    }),
    Builtin::new("ucd.Info.lower", "Its lower case, which may be longer.", |vm, args| {
        property(vm, args, |vm, ch| vm.new_str(&ch.to_lowercase().to_string()))
    }),
    Builtin::new("ucd.Info.width", "The columns it takes on a terminal.", |vm, args| {
        property(vm, args, |_, ch| Value::size(ch.width().unwrap_or(0)))
    }),
];

struct Info(char);

impl Payload for Info {}

fn property(vm: &mut Vm, args: &[Value], get: fn(&mut Vm, char) -> Value) -> Res {
    let Info(ch) = **vm.expect_self::<Info>("a ucd.Info", args[0])?;
    Ok(get(vm, ch))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&INFO));
    vm.expect_subtype(ty, base)?;
    let ch = expect_char(vm, "ch", args[1])?;
    Ok(vm.new_native(ty, Info(ch)).value())
}

fn info(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.type_for(&INFO);
    new(vm, &[ty.value(), args[0]])
}

fn lookup(vm: &mut Vm, args: &[Value]) -> Res {
    match character_named(vm.expect_str("name", args[0])?.as_str()) {
        Some(ch) => Ok(vm.new_char(ch)),
        None => fail!(vm, KeyError, "Unknown character name {}", vm.describe(args[0])?),
    }
}

fn name(vm: &mut Vm, args: &[Value]) -> Res {
    let ch = expect_char(vm, "ch", args[0])?;
    match (name_of(ch), args.get(1)) {
        (Some(name), _) => Ok(vm.new_str(&name)),
        (None, Some(&default)) if default != Value::UNDEFINED => Ok(default),
        _ => fail!(vm, ValError, "The character U+{:04X} has no name", u32::from(ch)),
    }
}

fn cat(vm: &mut Vm, args: &[Value]) -> Res {
    let ch = expect_char(vm, "ch", args[0])?;
    Ok(vm.new_str(category(ch)))
}

fn name_of(ch: char) -> Option<String> {
    unicode_names2::name(ch).map(|name| name.to_string())
}

fn category(ch: char) -> &'static str {
    use unicode_properties::GeneralCategory::*;
    match ch.general_category() {
        UppercaseLetter => "Lu",
        LowercaseLetter => "Ll",
        TitlecaseLetter => "Lt",
        ModifierLetter => "Lm",
        OtherLetter => "Lo",
        NonspacingMark => "Mn",
        SpacingMark => "Mc",
        EnclosingMark => "Me",
        DecimalNumber => "Nd",
        LetterNumber => "Nl",
        OtherNumber => "No",
        ConnectorPunctuation => "Pc",
        DashPunctuation => "Pd",
        OpenPunctuation => "Ps",
        ClosePunctuation => "Pe",
        InitialPunctuation => "Pi",
        FinalPunctuation => "Pf",
        OtherPunctuation => "Po",
        MathSymbol => "Sm",
        CurrencySymbol => "Sc",
        ModifierSymbol => "Sk",
        OtherSymbol => "So",
        SpaceSeparator => "Zs",
        LineSeparator => "Zl",
        ParagraphSeparator => "Zp",
        Control => "Cc",
        Format => "Cf",
        Surrogate => "Cs",
        PrivateUse => "Co",
        Unassigned => "Cn",
    }
}

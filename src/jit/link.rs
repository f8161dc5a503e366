//! Resolves what Cranelift leaves open in a function, so that its bytes can go at any address.
//!
//! Our code embeds every address that it calls. What remains is its calls to itself and, on x86-64
//! before SSE4.1, Cranelift's own calls to round a float.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::{ExternalName, LibCall};
use cranelift_codegen::{CompiledCode, FinalizedRelocTarget};

pub fn link(compiled: &CompiledCode) -> Result<Vec<u8>, String> {
    let mut code = compiled.code_buffer().to_vec();
    for reloc in compiled.buffer.relocs() {
        let (place, distance) =
            (&mut code[reloc.offset as usize..], reloc.addend - i64::from(reloc.offset));
        let unknown = || format!("cannot link {reloc:?}");
        let FinalizedRelocTarget::ExternalName(name) = &reloc.target else { return Err(unknown()) };
        match (reloc.kind, name) {
            (Reloc::X86CallPCRel4, ExternalName::User(_)) => {
                place[..4].copy_from_slice(&(distance as i32).to_le_bytes());
            }
            (Reloc::Arm64Call, ExternalName::User(_)) => {
                // The low 26 bits of a `bl` count instructions.
                let count = (distance >> 2) as u32 & 0x03FF_FFFF;
                place.iter_mut().zip(count.to_le_bytes()).for_each(|(byte, bits)| *byte |= bits);
            }
            (Reloc::Abs8, ExternalName::LibCall(call)) => {
                let address = rounding(*call).ok_or_else(unknown)? as usize as i64 + reloc.addend;
                place[..8].copy_from_slice(&address.to_le_bytes());
            }
            _ => return Err(unknown()),
        }
    }
    Ok(code)
}

fn rounding(call: LibCall) -> Option<extern "C" fn(f64) -> f64> {
    extern "C" fn floor(x: f64) -> f64 {
        x.floor()
    }
    extern "C" fn ceil(x: f64) -> f64 {
        x.ceil()
    }
    extern "C" fn trunc(x: f64) -> f64 {
        x.trunc()
    }
    match call {
        LibCall::FloorF64 => Some(floor),
        LibCall::CeilF64 => Some(ceil),
        LibCall::TruncF64 => Some(trunc),
        _ => None,
    }
}

//! Sorts a WebAssembly module's functions by name, and drops the names.
//!
//! wasm-bindgen leaves them sorted by size. By name, the copies of one generic function are neighbours, so
//! gzip finds what they share within its window of 32 KiB.

use std::convert::Infallible;

use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, FunctionSectionReader, KnownCustom, Name, Parser,
    Payload, TypeRef,
};

struct Order {
    /// The functions that the module defines, in their new order, by their old places in the code section.
    places: Vec<usize>,
    /// The new index of each function. Imported ones come first, and keep theirs.
    indices: Vec<u32>,
}

/// The module `wasm`, sorted by its section of names.
pub fn sorted_by_name(wasm: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut imported, mut names) = (0, Vec::new());
    for payload in Parser::new(0).parse_all(wasm) {
        match payload? {
            Payload::ImportSection(section) => {
                for import in section.into_imports() {
                    imported += usize::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::FunctionSection(section) => {
                names.resize(imported + section.count() as usize, "")
            }
            Payload::CustomSection(section) => read_names(&section, &mut names)?,
            _ => {}
        }
    }
    let mut places = Vec::from_iter(0..names.len() - imported);
    places.sort_by_key(|place| names[imported + place]);
    let mut indices = Vec::from_iter(0..names.len() as u32);
    for (index, place) in (imported as u32..).zip(&places) {
        indices[imported + place] = index;
    }
    let mut module = Module::new();
    Order { places, indices }.parse_core_module(&mut module, Parser::new(0), wasm)?;
    Ok(module.finish())
}

/// Fills in the `names` of functions, if `section` is the one that has them.
fn read_names<'a>(section: &CustomSectionReader<'a>, names: &mut [&'a str]) -> Result<(), Error> {
    let KnownCustom::Name(lists) = section.as_known() else { return Ok(()) };
    for list in lists {
        if let Name::Function(functions) = list? {
            for function in functions {
                let function = function?;
                names[function.index as usize] = function.name;
            }
        }
    }
    Ok(())
}

impl Reencode for Order {
    type Error = Infallible;

    fn function_index(&mut self, index: u32) -> Result<u32, Error> {
        Ok(self.indices[index as usize])
    }

    fn parse_function_section(
        &mut self,
        functions: &mut FunctionSection,
        section: FunctionSectionReader,
    ) -> Result<(), Error> {
        let types: Vec<u32> = section.into_iter().collect::<Result<_, _>>()?;
        for &place in &self.places {
            functions.function(types[place]);
        }
        Ok(())
    }

    fn parse_code_section(
        &mut self,
        code: &mut CodeSection,
        section: CodeSectionReader,
    ) -> Result<(), Error> {
        let bodies: Vec<_> = section.into_iter().collect::<Result<_, _>>()?;
        self.places
            .clone()
            .into_iter()
            .try_for_each(|place| self.parse_function_body(code, bodies[place].clone()))
    }

    /// A browser needs none of these.
    fn parse_custom_section(
        &mut self,
        _: &mut Module,
        _: CustomSectionReader,
    ) -> Result<(), Error> {
        Ok(())
    }
}

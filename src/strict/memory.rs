//! Memory as separate objects: one for each array, record, block of the heap and variable that is pointed to.
//!
//! A pointer is a plain address, which tells its object. For that to stay true, objects have gaps between them, and no
//! pointer may be moved out of its object. This is Jones and Kelly's way of checking bounds. Addresses rise through
//! the whole 32 bits before any is used again, so a pointer to an object that is gone leads nowhere.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::EntityRef;

use crate::hir::{FuncId, Program, Type, VarId};
use crate::machine::Stop;

pub type Address = u32;

/// Functions lie from here to the first object.
const FIRST_FUNCTION: Address = 0x0040_0000;
const FIRST_OBJECT: Address = 0x1000_0000;
/// The least gap after an object, which is also their alignment.
const GAP: u64 = 16;

pub fn address_of_function(function: FuncId) -> Address {
    FIRST_FUNCTION + function.as_u32()
}

pub fn function_at(program: &Program, address: Address) -> Option<FuncId> {
    let number = address.checked_sub(FIRST_FUNCTION)? as usize;
    (number < program.functions.len()).then(|| FuncId::new(number))
}

/// As the source has it. A static variable's name has that of its function in front.
pub fn name_of(program: &Program, variable: VarId) -> &str {
    let name = &program.variables[variable].name;
    name.rsplit_once('.').map_or(name, |(_, own)| own)
}

#[derive(Clone)]
pub struct Contents {
    pub bytes: Vec<u8>,
    /// For each byte.
    pub is_unset: Vec<bool>,
}

impl Contents {
    pub fn zeros(size: usize) -> Contents {
        Contents { bytes: vec![0; size], is_unset: vec![false; size] }
    }

    pub fn unset(size: usize) -> Contents {
        Contents { bytes: vec![0; size], is_unset: vec![true; size] }
    }
}

#[derive(Clone, Copy)]
pub enum Owner {
    Variable(VarId),
    /// With the line that asked for it.
    Heap(u32),
}

pub struct Object {
    pub start: Address,
    pub owner: Owner,
    pub contents: Contents,
}

#[derive(Default)]
pub struct Memory {
    /// By their starts.
    objects: BTreeMap<Address, Object>,
    /// Where to look first for room.
    next: u64,
    /// What the variables of the open calls take, and what the blocks of the heap do.
    pub stack_bytes: u64,
    pub heap_bytes: u64,
}

impl Object {
    fn end(&self) -> u64 {
        u64::from(self.start) + self.contents.bytes.len() as u64
    }

    fn name(&self, program: &Program) -> String {
        match self.owner {
            Owner::Variable(variable) => match name_of(program, variable) {
                "" => "a nameless value".to_owned(),
                name if name.starts_with('"') => format!("the string {name}"),
                name => format!("`{name}`"),
            },
            Owner::Heap(line) => format!("the block from line {line}"),
        }
    }

    /// The fault of reaching `size` bytes that are `offset` bytes from its start.
    #[cold]
    fn outside(&self, program: &Program, offset: i64, size: u64) -> Stop {
        let (name, bytes) = (self.name(program), self.contents.bytes.len() as i64);
        let size = size.max(1) as i64;
        let (unit, position, count) = if offset % size == 0 && bytes % size == 0 {
            ("element", offset / size, bytes / size)
        } else {
            ("byte", offset + size - 1, bytes)
        };
        Stop::fault(format!("out of bounds: {unit} {position} is outside {name}, which has {count}"))
    }
}

impl Memory {
    pub fn add(&mut self, owner: Owner, contents: Contents) -> Result<Address, Stop> {
        let room = (contents.bytes.len() as u64 + GAP).next_multiple_of(GAP);
        let start = self.find_room(self.next, room).or_else(|| self.find_room(0, room));
        let start = start.ok_or_else(|| Stop::fault("out of memory: no stretch of addresses is long enough"))?;
        self.next = u64::from(start) + room;
        self.objects.insert(start, Object { start, owner, contents });
        Ok(start)
    }

    /// The first free stretch at or after `from`, which is not inside an object.
    fn find_room(&self, from: u64, room: u64) -> Option<Address> {
        let mut start = Address::try_from(from).ok()?.max(FIRST_OBJECT);
        for (_, object) in self.objects.range(start..) {
            if u64::from(start) + room <= object.start.into() {
                break;
            }
            start = Address::try_from((object.end() + GAP).next_multiple_of(GAP)).ok()?;
        }
        (u64::from(start) + room <= Address::MAX.into()).then_some(start)
    }

    pub fn remove(&mut self, start: Address) -> Option<Object> {
        self.objects.remove(&start)
    }

    /// The object that an address is in, or just past.
    pub fn object_at(&mut self, address: Address) -> Result<&mut Object, Stop> {
        match self.objects.range_mut(..=address).next_back() {
            Some((_, object)) if u64::from(address) <= object.end() => Ok(object),
            _ if address < FIRST_OBJECT => Err(Stop::bad_pointer(address, "no variable is there")),
            _ => Err(Stop::fault("this points to nothing: to a freed block, or a variable of a call that has ended?")),
        }
    }

    /// The contents that hold `size` bytes at an address, and where in them those are.
    pub fn find(
        &mut self,
        program: &Program,
        address: Address,
        size: u64,
    ) -> Result<(&mut Contents, Range<usize>), Stop> {
        let object = self.object_at(address)?;
        let offset = (address - object.start) as usize;
        if u64::from(address) + size > object.end() {
            return Err(object.outside(program, offset as i64, size));
        }
        Ok((&mut object.contents, offset..offset + size as usize))
    }

    /// Moves a pointer by `count` things of `size` bytes. It may go just past its object, but no further.
    pub fn moved(&mut self, program: &Program, address: Address, count: i64, size: u64) -> Result<Address, Stop> {
        if count == 0 {
            return Ok(address);
        }
        let object = self.object_at(address)?;
        let target = i64::from(address).saturating_add(count.saturating_mul(size as i64));
        if target < object.start.into() || target > object.end() as i64 {
            return Err(object.outside(program, target - i64::from(object.start), size));
        }
        Ok(target as Address)
    }

    /// What is at an address, as the source would name it: `` `points[2].x` ``.
    pub fn describe(&self, program: &Program, address: Address) -> String {
        let Some((_, object)) = self.objects.range(..=address).next_back() else { return "this".to_owned() };
        let mut offset = u64::from(address - object.start);
        let variable = match object.owner {
            Owner::Variable(variable) if !name_of(program, variable).is_empty() => variable,
            _ => return format!("byte {offset} of {}", object.name(program)),
        };
        let types = &program.types;
        let mut ty = program.variables[variable].ty;
        let mut path = String::new();
        loop {
            if let Type::Array(element, _) = types[ty] {
                let size = types.bytes(element).max(1);
                path += &format!("[{}]", offset / size);
                (ty, offset) = (element, offset % size);
                continue;
            }
            let mut fields = types.fields(ty).iter();
            let Some(field) = fields.rfind(|field| u64::from(field.offset) <= offset) else { break };
            if !field.name.is_empty() {
                path += &format!(".{}", field.name);
            }
            (ty, offset) = (field.ty, offset - u64::from(field.offset));
        }
        let name = name_of(program, variable);
        if path.is_empty() { format!("`{name}`") } else { format!("`{name}{path}`, a part of `{name}`,") }
    }
}

//! Reads all the points of a server, in few requests.

use std::collections::BTreeMap;
use std::fmt;
use std::io;
use std::time::Duration;

use leadtime_config::service::{ModbusTable, Point};
use tokio::time::timeout;
use tokio_modbus::client::{Client, Context};
use tokio_modbus::{ExceptionCode, Request, Response};

const ANSWER_PATIENCE: Duration = Duration::from_secs(2);
/// The most registers that Modbus allows in one request.
const LONGEST_BLOCK: u32 = 125;

/// What the server gave for each address. A coil or a discrete input is 0 or 1.
pub type Readings = BTreeMap<(ModbusTable, u16), u16>;

/// Addresses that follow each other. A gap is never read: a server may refuse an address that it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Block {
    table: ModbusTable,
    first: u16,
    length: u16,
}

pub struct Requests {
    /// One for each point, in order of address.
    singles: Vec<Block>,
    blocks: Vec<Block>,
}

impl Requests {
    pub fn new(points: &[Point]) -> Requests {
        let single = |point: &Point| {
            let (table, first) = point.address();
            Block { table, first, length: point.length() }
        };
        let mut singles: Vec<Block> = points.iter().map(single).collect();
        singles.sort();
        singles.dedup();
        Requests { blocks: joined(&singles), singles }
    }

    /// Also gives what the server refused, in words.
    pub async fn read(&self, server: &mut Context) -> io::Result<(Readings, Vec<String>)> {
        let mut readings = Readings::new();
        let mut refusals = Vec::new();
        for block in &self.blocks {
            let Err(exception) = block.read(server, &mut readings).await? else { continue };
            let parts: Vec<&Block> = self.singles.iter().filter(|it| block.holds(it)).collect();
            let is_about_an_address = matches!(
                exception,
                ExceptionCode::IllegalDataAddress | ExceptionCode::IllegalDataValue
            );
            if parts.len() == 1 || !is_about_an_address {
                refusals.push(format!("{block} ({})", describe(exception)));
                continue;
            }
            // One wrong address must not cost its neighbours.
            for part in parts {
                if let Err(exception) = part.read(server, &mut readings).await? {
                    refusals.push(format!("{part} ({})", describe(exception)));
                }
            }
        }
        Ok((readings, refusals))
    }
}

fn joined(singles: &[Block]) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for single in singles {
        let length_with = |last: &Block| last.end().max(single.end()) - u32::from(last.first);
        let follows = |last: &&mut Block| {
            last.table == single.table
                && u32::from(single.first) <= last.end()
                && length_with(last) <= LONGEST_BLOCK
        };
        match blocks.last_mut().filter(follows) {
            Some(last) => last.length = length_with(last) as u16,
            None => blocks.push(*single),
        }
    }
    blocks
}

impl Block {
    fn end(&self) -> u32 {
        u32::from(self.first) + u32::from(self.length)
    }

    fn holds(&self, other: &Block) -> bool {
        self.table == other.table && self.first <= other.first && other.end() <= self.end()
    }

    async fn read(
        &self,
        server: &mut Context,
        readings: &mut Readings,
    ) -> io::Result<Result<(), ExceptionCode>> {
        let Block { table, first, length } = *self;
        let request = match table {
            ModbusTable::Holding => Request::ReadHoldingRegisters(first, length),
            ModbusTable::Input => Request::ReadInputRegisters(first, length),
            ModbusTable::Coil => Request::ReadCoils(first, length),
            ModbusTable::Discrete => Request::ReadDiscreteInputs(first, length),
        };
        let words = match call(server, request).await? {
            Ok(Response::ReadHoldingRegisters(words) | Response::ReadInputRegisters(words)) => {
                words
            }
            // Bits come in whole bytes.
            Ok(Response::ReadCoils(bits) | Response::ReadDiscreteInputs(bits)) => {
                bits.into_iter().take(length.into()).map(u16::from).collect()
            }
            Ok(_) => Vec::new(),
            Err(exception) => return Ok(Err(exception)),
        };
        if words.len() != usize::from(length) {
            return Err(io::Error::other("its answer has the wrong length"));
        }
        readings.extend((first..=u16::MAX).map(|address| (table, address)).zip(words));
        Ok(Ok(()))
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = match self.table {
            ModbusTable::Holding => "holding",
            ModbusTable::Input => "input",
            ModbusTable::Coil => "coil",
            ModbusTable::Discrete => "discrete",
        };
        match self.length {
            1 => write!(f, "{table} {}", self.first),
            _ => write!(f, "{table} {} to {}", self.first, self.end() - 1),
        }
    }
}

/// After an error the connection is of no more use: a late answer would pass for that of the next request.
pub async fn call(
    server: &mut Context,
    request: Request<'_>,
) -> io::Result<Result<Response, ExceptionCode>> {
    match timeout(ANSWER_PATIENCE, server.call(request)).await {
        Ok(Ok(answer)) => Ok(answer),
        Ok(Err(tokio_modbus::Error::Transport(error)))
            if error.kind() != io::ErrorKind::InvalidData =>
        {
            Err(io::Error::new(error.kind(), "it hung up"))
        }
        Ok(Err(_)) => Err(io::Error::other("its answer is not Modbus TCP")),
        Err(_) => Err(io::Error::new(io::ErrorKind::TimedOut, "it does not answer")),
    }
}

pub fn describe(exception: ExceptionCode) -> String {
    format!("exception {}: {}", u8::from(exception), exception.to_string().to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_joined_up_to_the_limit_and_no_gap_is_bridged() {
        let holding = |first, length| Block { table: ModbusTable::Holding, first, length };
        let input = Block { table: ModbusTable::Input, first: 0, length: 1 };
        let singles =
            [holding(0, 1), holding(0, 2), holding(2, 2), holding(5, 1), holding(65_534, 2), input];
        assert_eq!(joined(&singles), [holding(0, 4), holding(5, 1), holding(65_534, 2), input]);
        let many: Vec<Block> = (0..70).map(|index| holding(2 * index, 2)).collect();
        assert_eq!(joined(&many), [holding(0, 124), holding(124, 16)]);
    }
}

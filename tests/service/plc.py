"""An automation system for the tests: a pymodbus server on loopback, steered by JSON lines on standard input.

It has 16 coils and discrete inputs, and 20 holding and input registers. Every write that it gets is printed.
"""

import asyncio
import json
import logging
import sys

from pymodbus.client import ModbusTcpClient
from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

READS = {"holding": 3, "input": 4, "discrete": 2}
# By function code and address.
values = {}
refused = {}


async def on_request(function, start, address, count, registers, written):
    if function in refused:
        return ExcCodes(refused[function])
    if written is not None:
        print(json.dumps([function, address, [int(value) for value in written]]), flush=True)
    for (table, at), value in values.items():
        if table == function == READS["discrete"]:
            registers[0] = registers[0] & ~(1 << at) | value << at
        elif table == function:
            registers[at - start] = value
    return None


def obey(command):
    if "refuse" in command:
        refused.clear()
        refused.update(command["refuse"])
        return
    words = [command["value"]]
    if "type" in command:
        kind = ModbusTcpClient.DATATYPE[command["type"]]
        words = ModbusTcpClient.convert_to_registers(command["value"], kind, command["order"])
    for index, word in enumerate(words):
        values[READS[command["table"]], command["address"] + index] = word


async def main():
    def bits():
        return [SimData(0, values=[False] * 16, datatype=DataType.BITS)]

    def registers():
        return [SimData(0, count=20, values=0, datatype=DataType.REGISTERS)]

    for command in json.loads(sys.argv[2]):
        obey(command)
    device = SimDevice(7, (bits(), bits(), registers(), registers()), action=on_request)
    server = ModbusTcpServer(device, address=("127.0.0.1", int(sys.argv[1])))
    await server.serve_forever(background=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        obey(json.loads(line))


# A client that hangs up is no news here.
logging.disable(logging.ERROR)
asyncio.run(main())

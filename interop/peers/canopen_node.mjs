// npm's CANopen stack as node 9, behind an SLCAN adapter.
//
//   node canopen_node.mjs PORT EDS
//
// It writes its own EDS file, and then prints what a master does to it.
// "echo" follows "demand", so a value that comes back has made the round trip.
import fs from "node:fs";
import tty from "node:tty";
import canopen from "canopen";

const { Device, DataType, AccessType, ObjectType } = canopen;
const [path, edsPath] = process.argv.slice(2);
const node = new Device({ id: 9 });
const { eds } = node;

const add = (index, parameterName, dataType, accessType, defaultValue, pdoMapping = false) =>
  eds.addEntry(index, { parameterName, dataType, accessType, defaultValue, pdoMapping });

const echo = add(0x2000, "Echo", DataType.INTEGER32, AccessType.READ_ONLY, 0, true);
const level = add(0x2001, "Level", DataType.REAL32, AccessType.READ_ONLY, 12.5, true);
const demand = add(0x2002, "Demand", DataType.INTEGER16, AccessType.READ_WRITE, 0, true);
add(0x2003, "Gain", DataType.UNSIGNED16, AccessType.READ_WRITE, 1).on("update", (o) => console.log("gain", o.value));
add(0x2004, "Label", DataType.VISIBLE_STRING, AccessType.READ_WRITE, "a text in several segments").on("update", (o) => console.log("label", o.value));
eds.addEntry(0x2005, { parameterName: "Bytes", objectType: ObjectType.ARRAY });
const bytes = [1, 2, 3, 4].map((sub) =>
  eds.addSubEntry(0x2005, sub, { parameterName: `Byte ${sub}`, dataType: DataType.UNSIGNED8, accessType: AccessType.READ_WRITE, defaultValue: 0 }),
);
eds.getEntry(0x2005).on("update", () => console.log("bytes", ...bytes.map((byte) => byte.value)));

eds.addSdoServerParameter(1, 0x580 + node.id, 0x600 + node.id);
add(0x1017, "Producer heartbeat time", DataType.UNSIGNED16, AccessType.READ_WRITE, 1000); // by itself, it would make this 32 bits wide
eds.setEmcyCobId(0x80 + node.id);
eds.setSyncCobId(0x80);
eds.addTransmitPdo({ cobId: 0x180 + node.id, dataObjects: [level, echo] }, { saveDefault: true });
eds.addReceivePdo({ cobId: 0x200 + node.id, dataObjects: [demand] }, { saveDefault: true });
eds.save(edsPath + ".tmp");
fs.renameSync(edsPath + ".tmp", edsPath);

const follow = () => (echo.value = demand.value * 1000);
demand.on("update", follow);
node.pdo.on("pdo", () => {
  console.log("demand by PDO", demand.value);
  follow();
});
// The stack tells of no write that leaves the value as it is, so look for its confirmation.
node.on("message", ({ id, data }) => {
  if (id === 0x580 + node.id && data.toString("hex").startsWith("600220")) console.log("demand by SDO", demand.value);
});
process.on("SIGUSR2", () => node.emcy.write(0x3210));

const fd = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NOCTTY);
const hex = (n, digits) => n.toString(16).padStart(digits, "0");
node.on("message", ({ id, data }) => fs.writeSync(fd, `t${hex(id, 3)}${data.length}${data.toString("hex")}\r`));

let pending = "";
new tty.ReadStream(fd).on("data", (chunk) => {
  const lines = (pending + chunk).split("\r");
  pending = lines.pop();
  for (const line of lines.filter((line) => line.startsWith("t"))) {
    node.receive({ id: parseInt(line.slice(1, 4), 16), data: Buffer.from(line.slice(5), "hex") });
  }
});
node.start();

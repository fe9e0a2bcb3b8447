// Runs vda-5050-lib's virtual robot: node run.js BROKER_URL SERIAL
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const [brokerUrl, serialNumber] = process.argv.slice(2);

new AgvController(
  { manufacturer: "outside", serialNumber },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl, reconnectPeriod: 100 } },
  { agvAdapterType: VirtualAgvAdapter, publishStateInterval: 250, publishVisualizationInterval: 0 },
  { vehicleSpeed: 5, timeLapse: 40, tickRate: 50 },
).start();

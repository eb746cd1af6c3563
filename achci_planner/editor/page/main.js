// Starts each part of the page. They meet in state.js.

import { connect } from "./connection.js";
import { followControls } from "./controls.js";
import { followDrawing } from "./drawing.js";
import { followFloor } from "./floor.js";
import { followSelection } from "./inspector.js";
import { followLive } from "./live.js";
import { followPanel } from "./panel.js";
import { followMission } from "./planning.js";
import { followPointer } from "./pointer.js";
import { followRobot } from "./robot.js";
import { followRules } from "./rules.js";
import { followFile } from "./saving.js";
import { followSummary } from "./summary.js";
import { followSize } from "./view.js";

followFile();
followMission();

followSize();
followFloor();
followDrawing();
followLive();
followPointer();
followControls();

followSummary();
followRobot();
followSelection();
followPanel();
followRules();

connect();

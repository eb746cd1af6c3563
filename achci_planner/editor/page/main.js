// Starts each part of the page. They meet in state.js.

import { followAreas } from "./areas.js";
import { connect } from "./connection.js";
import { followControls } from "./controls.js";
import { followDrawing } from "./drawing.js";
import { followFloor } from "./floor.js";
import { followSelection } from "./inspector.js";
import { followLanePanel } from "./lane_panel.js";
import { followLanes } from "./lanes.js";
import { followLive } from "./live.js";
import { followMirror } from "./mirror.js";
import { followPanel } from "./panel.js";
import { followMission } from "./planning.js";
import { followPointer } from "./pointer.js";
import { followProgress } from "./progress.js";
import { followRobot } from "./robot.js";
import { followRules } from "./rules.js";
import { followFiles } from "./saving.js";
import { followSummary } from "./summary.js";
import { followSweep } from "./sweep.js";
import { followSize } from "./view.js";

followMirror();
followFiles();
followMission();

followSize();
followFloor();
followSweep();
followLanes();
followDrawing();
followLive();
followPointer();
followControls();

followSummary();
followProgress();
followRobot();
followSelection();
followPanel();
followAreas();
followLanePanel();
followRules();

connect();

// The shapes of what the server sends. Units are metres, radians and seconds.

/** @typedef {[number, number]} Point */
/** @typedef {{x: number, y: number, yaw: number | null}} Pose */

/**
 * With every other field of the library's Waypoint.
 * @typedef {Pose & {name: string, [field: string]: any}} Waypoint
 */

/**
 * @typedef {object} Zone
 * @property {Point[]} polygon
 * @property {boolean} keep_out
 * @property {number | null} one_way
 * @property {number} cost_factor
 * @property {string} name
 */

/**
 * @typedef {object} Area
 * @property {Point[] | null} polygon Null is the whole floor.
 * @property {number} width
 * @property {string} name
 * @property {Point[][]} swaths To sweep in place of new ones.
 */

/**
 * What has its default is left out. `properties` are JSON, which only the server reads.
 * @typedef {{id: number, x: number, y: number, name?: string, charger?: boolean}} GraphNode
 * @typedef {{
 *   start: number,
 *   end: number,
 *   id?: number,
 *   speed_limit?: number,
 *   speed_percent?: number,
 *   cost?: number,
 *   closed?: boolean,
 *   properties?: string,
 * }} Edge
 * @typedef {{nodes: GraphNode[], edges: Edge[], frame_id: string, properties: string}} Graph
 */

/**
 * It is never changed, only replaced. Rules hold indices of waypoints.
 * @typedef {{
 *   waypoints: Waypoint[],
 *   chargers: Waypoint[],
 *   zones: Zone[],
 *   areas: Area[],
 *   start: number[] | "robot" | null,
 *   precedences: [number, number][],
 *   shipments: {pickup: number | null, drop_off: number, load: number}[],
 *   [field: string]: any,
 * }} Mission
 */

/**
 * One thing of a mission or of the graph. A lane goes by its first edge.
 * @typedef {object} Item
 * @property {"waypoints" | "chargers" | "zones" | "areas" | "start" | "nodes" | "edges"} kind
 * @property {number} index
 * @property {number} [corner] Of a zone or an area.
 */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {"number" | "text" | "flag" | "choice"} kind
 * @property {any} default Null if the field may be left empty.
 * @property {string} description
 * @property {number | null} [low]
 * @property {number | null} [high]
 * @property {boolean} [above] Whether `low` itself is refused.
 * @property {string[]} [choices]
 * @property {Record<string, string>} [labels] Of the choices.
 * @property {string} [unset] What an empty field means.
 */

/**
 * @typedef {object} Site
 * @property {string} id
 * @property {number} width In cells.
 * @property {number} height
 * @property {number} resolution
 * @property {[number, number, number]} origin
 * @property {[Point, Point]} bounds The least and the greatest that are worth showing.
 * @property {Zone[]} zones The planner's own, which the page does not change.
 * @property {Record<string, any>} robot
 * @property {Field[]} robot_fields
 */

/**
 * @typedef {object} EditedFile
 * @property {string} name
 * @property {string} path
 * @property {string} version Empty if there is no such file.
 * @property {Mission | Graph} held
 * @property {string[]} warnings
 * @property {string} [error] Why it cannot be read any more.
 */

/** @typedef {{index: number, refused: boolean, usable: boolean, reason: string}} Remark */

/**
 * A plan, or the refusal of one.
 * @typedef {object} Tour
 * @property {Mission} mission What it is for.
 * @property {Graph} graph
 * @property {number} radius Of the robot.
 * @property {Map<number, Remark>} remarks By waypoint.
 * @property {Map<number, number>} arrivals By waypoint, in the order driven.
 * @property {string[]} warnings
 * @property {number[]} path x, y, x, y and so on.
 * @property {number[][][]} swaths For each area, lines like `path`.
 * @property {number[][]} drives With areas, the rest of the path.
 * @property {number[]} missed Cells that the tool could reach, as row, first column, count, row…
 * @property {number[]} beyond The same for those that it cannot.
 * @property {number} [covered]
 * @property {Point[]} tight
 * @property {number} length
 * @property {number} duration
 * @property {number} cost
 * @property {string} [refusal]
 * @property {string} [code]
 */

/**
 * Each `stale` text says why a part is not current, and is empty if it is.
 * @typedef {object} Robot
 * @property {[number, number, number] | null} pose
 * @property {number | null} battery
 * @property {{pose: string, battery: string, tour: string}} stale
 * @property {string} state A constant of TourStatus.
 * @property {number} lap
 * @property {number} stop
 * @property {string} stop_name
 * @property {number} stops_left
 * @property {number} seconds_left
 * @property {string} reason
 * @property {string} error_msg
 */

/** @typedef {{name: string, x: number, y: number, outcome: string, reason: string}} Outcome */

/**
 * What the robot has made of an area, in metres along its swaths.
 * @typedef {{name: string, swept: number, left: number, missed: Missed[]}} Sweep
 * @typedef {{line: number[], reason: string}} Missed
 */

export {};

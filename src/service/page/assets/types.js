// The parts of the snapshot that the page reads. `leadtime schema` describes them in full.

/** @typedef {{lat: number, lon: number}} Place */
/** @typedef {{p05: number, p50: number, p95: number}} Quantiles */
/** @typedef {"caution" | "warning" | "alarm" | "emergency"} Priority */

/**
 * @typedef {object} Advice
 * @property {string} stance
 * @property {?string} action
 * @property {?string} deadline
 * @property {?string} deadline_for
 * @property {string} basis
 * @property {string} why
 * @property {?number} p_wait_from
 * @property {?number} p_act_from
 * @property {?number} ignore_cost
 * @property {?string} [currency]
 * @property {string} text
 * @property {string} reason
 * @property {{action: string, label: string, deadline: ?string}[]} plan
 * @property {{action: string, status: ?string, advised: boolean, costs: {in_s: number, expected_cost: number}[]}[]} options
 */

/**
 * @typedef {object} Threat
 * @property {string} id
 * @property {"position" | "ship" | "iceberg"} kind
 * @property {string} name
 * @property {string} time
 * @property {string} quality
 * @property {?number} lat
 * @property {?number} lon
 * @property {?number} range_m
 * @property {?number} bearing_deg
 * @property {?number} cpa_m
 * @property {?number} tcpa_s
 * @property {?number} p_limit
 * @property {?number} p_accident
 * @property {?Quantiles} time_available_s
 * @property {(Place & {in_s: number, radius90_m: number})[]} forecast
 * @property {Advice} advice
 * @property {?Priority} urgency
 * @property {?Record<string, number>} [outcomes]
 * @property {?Quantiles} [if_power_lost_s]
 * @property {?number} [disconnect_offset_m]
 * @property {?number} [p_control_lost]
 * @property {?{north_m: number, east_m: number}} [move_end]
 * @property {?{structure: ?string, clearance_m: ?number, side: ?string, length_m: number, beam_m: number}} [alongside]
 * @property {boolean} [weather_known]
 * @property {?Quantiles} [time_to_riser_limit_s]
 * @property {?number} [speed_mps]
 * @property {?string} [call_sign]
 */

/**
 * @typedef {object} Alert
 * @property {string} id
 * @property {string} subject
 * @property {Priority} priority
 * @property {string} state
 * @property {string} title
 * @property {string} text
 * @property {?string} action
 * @property {?string} deadline
 * @property {?string} deadline_for
 * @property {string} raised
 * @property {string} changed
 * @property {number} revision
 * @property {?string} until
 * @property {?string} group
 */

/**
 * @typedef {object} Network
 * @property {string} name
 * @property {?string} conflict
 * @property {Record<string, {state: ?string, entered: boolean}>} evidence
 * @property {Record<string, Record<string, number>>} marginals
 * @property {Record<string, {best: ?string, expected_utilities: Record<string, ?number>}>} decisions
 */

/** @typedef {{name: string, group: string, state: ?string, source: ?string, by_hand: boolean, repair_gain: ?number}} Part */

/**
 * @typedef {object} Plant
 * @property {string} redundancy
 * @property {string} text
 * @property {number} p_loss
 * @property {?number} disconnection_works
 * @property {number} full_thrust_n
 * @property {number} thrust_left_n
 * @property {?number} weather_load_n
 * @property {string[]} critical
 * @property {?string} best_repair
 * @property {Part[]} parts
 */

/** @typedef {Place & {id: string, name: ?string, fix_time: string, speed_mps: ?number, course_deg: ?number, length_m: ?number, stale: boolean}} Target */

/**
 * @typedef {object} Picture
 * @property {string} time
 * @property {{name: string, profile: string, position: ?Place, ship_zone_m: number, iceberg_zone_m: number,
 *   circles: ?{yellow_m: number, red_m: number, riser_limit_m: number}}} site
 * @property {?(Place & {quality: string, speed_mps: number, course_deg: ?number, heading_deg: ?number})} own
 * @property {Record<string, ?number>} weather
 * @property {Record<string, string>} crew
 * @property {Record<string, string[]>} crew_levels
 * @property {?number} chart_edition
 * @property {?[number, number][]} clear_courses_deg
 * @property {string[]} attending
 * @property {Target[]} ships
 * @property {Target[]} icebergs
 */

/**
 * @typedef {object} Status
 * @property {string} time
 * @property {string} mode
 * @property {string} [role]
 * @property {string | null} [standby]
 * @property {number} speed
 * @property {string} operation
 * @property {string} waters
 * @property {string} visibility
 * @property {string[]} threats
 * @property {string[]} alerts
 * @property {string[]} blind
 * @property {{source: string, kind: string, age_s: number, count: number, quality: string}[]} feeds
 * @property {Record<string, number>} rejected
 */

/** @typedef {{name: ?string, rings: [number, number][][]}} Polygon */
/** @typedef {{phase: "stand-on" | "act" | "hold" | "resume", turn_deg: number, course_deg: number, speed_mps: number}} Manoeuvre */
/** @typedef {{status: Status, picture: Picture, manoeuvre: ?Manoeuvre, threats: Threat[], alerts: Alert[], networks: Network[], plant: ?Plant}} Snapshot */

/**
 * @typedef {object} Sample
 * @property {string} time
 * @property {?number} lat
 * @property {?number} lon
 * @property {?number} p_accident
 * @property {?number} p_wait_from
 * @property {?number} p_act_from
 */

/** @typedef {{alert: Alert, threat: Threat | undefined}} Situation */

/**
 * A target as seen from own unit. `approach` is the closest approach, if that is still to come; its time is in milliseconds.
 * @typedef {Omit<Target, "name"> & {name: string, kind: "ship" | "iceberg", threat: Threat | undefined, range_m: ?number,
 *   bearing_deg: ?number, approach: ?{metres: number, time: number}}} Contact
 */

/**
 * What every part of the page draws from.
 * @typedef {object} View
 * @property {Snapshot} snapshot
 * @property {Threat[]} threats Most urgent first.
 * @property {Contact[]} contacts
 * @property {Situation[]} situations Most urgent first.
 * @property {Situation | undefined} lead The one in the headline.
 * @property {string} chosenId Of a threat, a target or an alert.
 * @property {Threat | undefined} chosen
 * @property {Sample[]} history Of the chosen threat.
 * @property {number} now Engine time, in milliseconds.
 * @property {(id: string) => void} choose
 * @property {(id: string) => void} explain Chooses it, and brings the Why panel into view.
 * @property {(alert: Alert, verb: string, more?: object) => void} command
 * @property {(topic: string, payload: object) => Promise<boolean>} send Says whether the engine accepted it.
 */

export {};

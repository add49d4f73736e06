// Snapshots of a rig and of a ship under way, with round numbers that can be checked by hand.

const NOW = Date.parse("2026-03-29T02:15:00Z");
const MILE_M = 1852;
const KNOT_MPS = MILE_M / 3600;

export const at = (seconds) => new Date(NOW + seconds * 1000).toISOString();

/** On the equator a minute of arc is a mile, north or east, to one part in a thousand. */
const place = (northMiles, eastMiles) => ({ lat: northMiles / 60, lon: eastMiles / 60 });

const target = (id, name, where, course_deg, knots) =>
  ({ id, name, ...where, course_deg, speed_mps: knots * KNOT_MPS, length_m: 120, fix_time: at(-4), stale: false });

const step = (action, label, seconds) => ({ action, label, deadline: seconds === null ? null : at(seconds) });

function threat(id, kind, name, urgency, fields, advice) {
  const due = advice.plan.find(({ deadline }) => deadline);
  const options = advice.plan.map(({ action }) => ({ action, status: null, advised: action === advice.plan[0].action, costs: [] }));
  return {
    id, kind, name, urgency, time: at(0), quality: "good", cpa_m: null, tcpa_s: null, p_limit: 0.97, p_accident: 0.02, forecast: [], ...fields,
    advice: {
      stance: "act", action: advice.plan[0]?.action ?? null, deadline: due?.deadline ?? null, deadline_for: due?.action ?? null,
      basis: "cost", why: "waiting no longer pays", p_wait_from: 0.005, p_act_from: 0.1, ignore_cost: null, options, ...advice,
    },
  };
}

export const blackout = (seconds = 107) => threat("position", "position", "Own position", "warning",
  { ...place(0, 0.005), range_m: 9, bearing_deg: 90, speed_mps: 0.2, time_available_s: { p05: 140, p50: 165, p95: 200 } },
  {
    plan: [step("recover", "Restore thrust", null), step("disconnect", "Disconnect", seconds)],
    text: `Restore thrust, or disconnect by ${at(seconds).slice(11, 19)} UTC.`,
    reason: "The unit is drifting off towards 090.",
  });

export const trader = () => threat("ship-219000001", "ship", "NORTHERN ENDEAVOUR II", "warning",
  { ...place(6, 0), range_m: 6 * MILE_M, bearing_deg: 0, cpa_m: 40, tcpa_s: 1800, time_available_s: { p05: 1650, p50: 1720, p95: 1790 } },
  {
    plan: [step("call-vhf", "Call on VHF", 300), step("send-standby", "Send standby vessel", 420), step("muster", "Muster", 600), step("shut-down", "Shut down", 1380)],
    basis: "standing-orders",
    why: "she will pass nearer than the standing orders allow",
    text: "Call NORTHERN ENDEAVOUR II on VHF channel 16, sound the horn and light the derrick now, by 02:20 UTC at the latest.",
    reason: "She would pass 40 m off at 02:45; she will pass nearer than the standing orders allow.",
  });

export const iceberg = () => threat("iceberg-A17", "iceberg", "A17", "warning",
  { ...place(0, -8), range_m: 8 * MILE_M, bearing_deg: 270, cpa_m: 300, tcpa_s: 57_600, time_available_s: { p05: 40_000, p50: 55_000, p95: 70_000 } },
  { plan: [step("tow", "Tow", 14_400)], text: "Tow iceberg A17 now, by 06:15 UTC at the latest.", reason: "Closest 300 m at 18:15 UTC." });

const TITLES = { position: "Position loss", ship: "Collision risk", iceberg: "Iceberg" };

export const alertOn = ({ id, kind, urgency, advice: { text, reason, action, deadline, deadline_for } }, fields) => ({
  id, subject: kind, priority: urgency, state: "unacknowledged", title: TITLES[kind], text: `${text} ${reason}`, action, deadline, deadline_for,
  raised: at(-60), changed: at(-30), revision: 7, until: null, group: null, ...fields,
});

/** The threats are given most urgent first. The daemon lists them by id, and gives their order in the status. */
export function rig(threats, { alerts = threats.map((each) => alertOn(each)), blind = [] } = {}) {
  const ids = (items) => items.map(({ id }) => id);
  const byId = (items) => items.toSorted((a, b) => a.id.localeCompare(b.id));
  return {
    status: { time: at(0), mode: "live", speed: 1, operation: "connected", waters: "auto", visibility: "good", threats: ids(threats), alerts: ids(alerts), blind, feeds: [], rejected: {} },
    picture: {
      time: at(0),
      site: { name: "rig-1", profile: "drilling", position: place(0, 0), ship_zone_m: 500, iceberg_zone_m: 500, circles: { yellow_m: 25, red_m: 50, riser_limit_m: 90 } },
      own: { ...place(0, 0), quality: "good", speed_mps: 0, course_deg: null, heading_deg: 270 },
      weather: { wind_mps: 8, wind_from_deg: 270, current_mps: null, current_to_deg: null },
      crew: {},
      crew_levels: {},
      chart_edition: null,
      clear_courses_deg: null,
      attending: [],
      ships: [target("ship-219000001", "NORTHERN ENDEAVOUR II", place(6, 0), 180, 12)],
      icebergs: [target("iceberg-A17", "A17", place(0, -8), 90, 0.5)],
    },
    threats: byId(threats),
    alerts: byId(alerts),
    networks: [],
    manoeuvre: null,
  };
}

/**
 * Own ship makes 10 kn to the east, and no target is a threat. ALFA lies still 4 NM ahead and 3 NM to port, so she
 * passes 3 NM off in 24 min. BRAVO meets us at 14 kn, 0.6 NM to starboard, in 8.2 / 24 h. CHARLIE falls astern.
 */
export function underWay() {
  const snapshot = rig([]);
  const { picture } = snapshot;
  Object.assign(picture.site, { name: "vessel", profile: "vessel", position: null, circles: null });
  Object.assign(picture.own, { speed_mps: 10 * KNOT_MPS, course_deg: 90, heading_deg: 90 });
  picture.icebergs = [];
  picture.ships = [
    target("ship-211000001", "ALFA", place(3, 4), null, 0),
    target("ship-211000002", "BRAVO", place(-0.6, 8.2), 270, 14),
    target("ship-211000003", "CHARLIE", place(0, -3), 90, 5),
  ];
  return snapshot;
}

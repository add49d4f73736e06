//! The engine on virtual time: messages in, published messages out.

mod advice;
mod alert_commands;
mod alert_life_cycle;
mod blindness;
mod bridge_panel;
mod clock_steps;
mod clocks;
mod crew;
mod encounter;
mod faults;
mod feed_health;
mod identity;
mod live_networks;
mod navigation;
mod own_position;
mod own_references;
mod plans;
mod restart;
mod sea;
mod site;
mod sources;
mod spoofing;
mod steady_state;
mod system_faults;

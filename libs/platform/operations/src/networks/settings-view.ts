import type { ChangeSettings, SettingsView } from '@groundshift/contracts';
import type { SolverSettings } from '@groundshift/solutions';

export function settingsView(settings: SolverSettings): SettingsView {
  return {
    systems: settings.systems,
    elevation_mask_deg: settings.elevationMaskDeg,
    references: settings.references ?? null,
    interpolation: settings.interpolation,
    monitor_troposphere: settings.monitorTroposphere,
  };
}

export function settingsChanges(changes: ChangeSettings = {}): Partial<SolverSettings> {
  const { systems, references } = changes;
  return {
    systems: systems && [...new Set(systems)],
    elevationMaskDeg: changes.elevation_mask_deg,
    interpolation: changes.interpolation,
    monitorTroposphere: changes.monitor_troposphere,
    // Absent leaves the choice as it is, and null lifts it.
    ...(references !== undefined && { references: references ?? undefined }),
  };
}

# Neighbours that count on the same reserve. The pairs and limits are assumptions.
name: sharing
studies: [procurement]
period: { sample_weeks: 4 }
cases:
  shared:
    cap_between_regions: 0.3
    sharing:
      - { areas: [DK2, SE4], limit: 60 }
      - { areas: [SE1, FI], limit: 200 }
      - { areas: [NO2, GB], limit: 200 }
      - { areas: [Amprion, NL], limit: 100 }
      - { areas: [Amprion, TenneT], limit: 200 }

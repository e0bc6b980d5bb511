# An invented train in railtoolkit's rolling-stock format.
schema_version: "2022.05"
trains:
  - {name: Test train, id: test, formation: [engine, coach, coach]}
vehicles:
  - id: engine
    vehicle_type: traction unit
    length: 15
    mass: 80
    mass_traction: 60
    speed_limit: 120
    rotation_mass: 1.1
    base_resistance: 2
    rolling_resistance: 1
    air_resistance: 5
    tractive_effort: [[0, 150000], [40, 1.2e5], [120, 40000]]
  - id: coach
    vehicle_type: passenger
    length: 20
    mass: 40
    load_limit: 10
    speed_limit: 100
    rotation_mass: 1.05
    base_resistance: 2
    rolling_resistance: 0.7
    air_resistance: 3

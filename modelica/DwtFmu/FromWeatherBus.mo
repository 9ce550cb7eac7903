within DwtFmu;
model FromWeatherBus "From the Buildings library's weather bus to the FMU's inputs"
  Buildings.BoundaryConditions.WeatherData.Bus weaBus "Connect to the weather reader's bus";

  RealOutput wind_speed(unit="m/s");
  RealOutput wind_direction(unit="deg");
  RealOutput air_temperature(unit="degC");
  RealOutput air_pressure(unit="Pa");
protected
  WeatherUnits units;
equation
  connect(weaBus.winSpe, units.winSpe);
  connect(weaBus.winDir, units.winDir);
  connect(weaBus.TDryBul, units.TDryBul);
  connect(weaBus.pAtm, units.pAtm);
  connect(units.wind_speed, wind_speed);
  connect(units.wind_direction, wind_direction);
  connect(units.air_temperature, air_temperature);
  connect(units.air_pressure, air_pressure);
end FromWeatherBus;

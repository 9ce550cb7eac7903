within DwtFmu;
block WeatherUnits "From SI weather signals (kelvin, radians) to the FMU's inputs"
  RealInput winSpe(unit="m/s") "Wind speed at the weather station";
  RealInput winDir(unit="rad") "Where the wind comes from, clockwise from north";
  RealInput TDryBul(unit="K") "Outdoor dry-bulb temperature";
  RealInput pAtm(unit="Pa") "Air pressure at the site";

  RealOutput wind_speed(unit="m/s");
  RealOutput wind_direction(unit="deg");
  RealOutput air_temperature(unit="degC");
  RealOutput air_pressure(unit="Pa");
protected
  constant Real degreesPerRadian(unit="deg/rad") = 57.29577951308232;
equation
  // A smooth interpolation of weather data can dip below zero, which the FMU would refuse.
  wind_speed = max(winSpe, 0);
  wind_direction = degreesPerRadian*winDir;
  air_temperature = TDryBul - 273.15;
  air_pressure = pAtm;
end WeatherUnits;

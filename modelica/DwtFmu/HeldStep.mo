within DwtFmu;
model HeldStep "LoadAndBattery over one communication step, for simulators that take no inputs"
  parameter Real power(unit="W") = 0 "The FMU's output, held";
  LoadAndBattery house;
equation
  house.generation = power;
end HeldStep;

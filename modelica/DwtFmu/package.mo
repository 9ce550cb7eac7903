within;
package DwtFmu "Connects the wind turbine FMUs of dwt-fmu to Modelica models"
  connector RealInput = input Real "Connects to Modelica.Blocks signals";
  connector RealOutput = output Real "Connects to Modelica.Blocks signals";

  annotation (version="0.1.0");
end DwtFmu;

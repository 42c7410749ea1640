// Runs the properties on any kernel, and shrinks what fails.
#pragma once

#include "oracle/diagnosis/diagnose.h"

namespace pixoracle {

PropertyTester property_tester();

}  // namespace pixoracle

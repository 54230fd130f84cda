#pragma once
#include "form.h"

// Writes B times the nodal values as the strains at every site.
void findStrains(const Form& form, const Patch& patch);

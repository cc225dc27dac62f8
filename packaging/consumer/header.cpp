// The installed C++ header needs nothing from the checkout.
#include <hunch.hpp>

"""All drivers of examples/ build header-only against the installed package, and agree with theory."""

from drivers import DRIVERS, DriverTest


class AllDrivers(DriverTest):
    def test_each_agrees_with_theory(self):
        self.copy_examples(DRIVERS)
        self.configure(self.install(), "-DCMAKE_CXX_FLAGS_RELEASE=-O1 -Wall -Wextra -Werror", "-DMENISCUS_FMT=fmt::fmt")
        self.assert_agree_with_theory(DRIVERS)

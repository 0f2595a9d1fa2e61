"""Who steers and works the pedals: a scripted driver, or a test robot."""

from vd_plant.driver.node import BLOCK as BLOCK

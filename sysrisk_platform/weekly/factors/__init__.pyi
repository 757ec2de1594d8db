from .hindsight import HindsightFactors as HindsightFactors
from .hindsight import hindsight_factors as hindsight_factors
from .model import FactorModel as FactorModel
from .model import fit_factors as fit_factors
from .model import log_modulus as log_modulus
from .real_time import RealTimeFactors as RealTimeFactors
from .real_time import factors_by_loadings as factors_by_loadings
from .real_time import real_time_factors as real_time_factors

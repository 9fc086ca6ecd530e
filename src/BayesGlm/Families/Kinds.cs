namespace BayesGlm.Families;

internal enum FamilyKind
{
    Normal,
    Poisson,
    Binomial,
    Gamma,
    Multinomial,
    QuasiPoisson,
    QuasiBinomial,
    NegativeBinomial,
    Quadratic,
    Tweedie,
    InverseGaussian,
}

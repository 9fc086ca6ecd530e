namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// Fits draws on one thread. A draw's bits depend on its number alone, never on those fitted with or before it.
/// </summary>
internal interface IDrawFitter
{
    /// <summary>Fits a run of draws and enters them in the table.</summary>
    void Fit(int first, int count);
}

namespace BayesGlm.Families;

/// <summary>
/// The distribution of one response in a family with parts. A row comes as the location of its mean's predictor (see
/// <see cref="MeanFunction.ToLocations"/>) and then the predictor of each part, any precision weight included.
/// </summary>
internal interface IPartsLaw
{
    /// <summary>With all its constants.</summary>
    double LogDensity(double response, ReadOnlySpan<double> row);

    double VarianceAt(ReadOnlySpan<double> row);

    double Draw(RandomStream random, ReadOnlySpan<double> row);

    /// <summary>The probability of at most this value, and of more.</summary>
    TailAreas AtMost(double value, ReadOnlySpan<double> row);

    /// <summary>The same, for tails that need not be known beyond a tolerance.</summary>
    TailAreas RoughlyAtMost(double value, ReadOnlySpan<double> row, double tolerance) => AtMost(value, row);
}

namespace BayesGlm.Predicting;

/// <summary>The group effects of some rows: what they add to each predictor, and to its variance.</summary>
/// <param name="factors">The rows' part of Z, in the user's columns.</param>
/// <param name="estimates">The effects.</param>
internal sealed class GroupRows(GroupFactor[] factors, GroupEstimates estimates)
{
    /// <summary>A copy of the offsets, with the effects added.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] AddTo(double[]? offset)
    {
        double[] sums = offset is null ? new double[factors[0].Levels.Length] : [.. offset];
        foreach ((GroupFactor factor, FactorEstimates effects) in factors.Zip(estimates.Factors))
        {
            double[] row = new double[factor.Width];
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += effects.Effect(factor.Levels[i], factor.CopyRow(i, row));
            }
        }

        return sums;
    }

    /// <summary>
    /// The standard error of each row's predictor, given the rows of X in working columns. A known level's effect moves
    /// against the coefficients, and a new level brings the variance between groups.
    /// </summary>
    public double[] Errors(WorkingDesign design, Estimates coefficients)
    {
        double[] errors = new double[design.Rows], function = new double[design.Columns];
        double[][] rows = Array.ConvertAll(factors, factor => new double[factor.Width]);
        for (int i = 0; i < errors.Length; i++)
        {
            design.CopyRow(i, function);
            errors[i] = Error(i, coefficients, function, rows);
        }

        return errors;
    }

    /// <summary>
    /// That of a quantity with this gradient in the coefficients, and this slope in the mean's predictor.
    /// </summary>
    public double Error(int row, Estimates coefficients, double[] gradient, double slope) =>
        Error(row, coefficients, gradient, Array.ConvertAll(factors, factor => new double[factor.Width]), slope);

    /// <summary>
    /// The degrees of freedom of one such error in a linear model; infinite if all the row's levels are known. The
    /// variance between groups and that of the coefficients rest on the same groups, so their errors add.
    /// </summary>
    public double DegreesOfFreedom(WorkingDesign design, Estimates coefficients, int row)
    {
        int[] unseen = [.. Enumerable.Range(0, factors.Length).Where(f => factors[f].Levels[row] < 0)];
        if (unseen is [] || coefficients.CovarianceSlopes is null)
        {
            return double.PositiveInfinity;
        }

        double[] function = design.Row(row);
        double[][] rows = Array.ConvertAll(factors, factor => new double[factor.Width]);
        double variance = Math.Pow(Error(row, coefficients, function, rows), 2);
        double ofCoefficients =
            Math.Pow(coefficients.StandardErrorOf(function), 2) / Math.Sqrt(coefficients.DegreesOfFreedomOf(function));
        double doubt = ofCoefficients + unseen.Sum(f => Between(estimates.Factors[f], rows[f]));
        return doubt > 0 ? Math.Pow(variance / doubt, 2) : double.PositiveInfinity;

        static double Between(FactorEstimates effects, double[] working) =>
            effects.Variance(-1, working) / Math.Sqrt(effects.VarianceLikelihoods.Min(each => each.Freedom));
    }

    /// <summary>Adds the effects' drifts to a row of X, and leaves each factor's working row.</summary>
    private double Error(int i, Estimates coefficients, double[] function, double[][] rows, double slope = 1)
    {
        double variance = 0;
        for (int f = 0; f < factors.Length; f++)
        {
            (FactorEstimates effects, int level) = (estimates.Factors[f], factors[f].Levels[i]);
            effects.ToWorking(factors[f].CopyRow(i, new double[effects.Width]), rows[f]);
            Vectors.Scale(rows[f], slope);
            variance += effects.Variance(level, rows[f]);
            AddDrifts(function, effects, level, rows[f]);
        }

        variance += 2 * Covariance(i, rows);
        return Math.Sqrt(Math.Max(variance + Math.Pow(coefficients.StandardErrorOf(function), 2), 0));
    }

    private static void AddDrifts(double[] function, FactorEstimates effects, int level, double[] row)
    {
        for (int j = 0; j < row.Length && level >= 0; j++)
        {
            ReadOnlySpan<float> drifts = effects.Drifts.AsSpan(((level * row.Length) + j) * function.Length);
            for (int c = 0; c < function.Length; c++)
            {
                function[c] += row[j] * drifts[c];
            }
        }
    }

    /// <summary>The sum of the covariances between a row's factors.</summary>
    private double Covariance(int row, double[][] working)
    {
        double sum = 0;
        foreach (CrossCovariance crossing in estimates.Crossings)
        {
            (int first, int second) = (factors[crossing.First].Levels[row], factors[crossing.Second].Levels[row]);
            if (first >= 0 && second >= 0)
            {
                ReadOnlySpan<double> matrix = crossing.At(((long)first * factors[crossing.Second].LevelCount) + second);
                sum += FactorEstimates.Bilinear(working[crossing.First], matrix, working[crossing.Second]);
            }
        }

        return sum;
    }
}

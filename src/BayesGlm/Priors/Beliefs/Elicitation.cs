namespace BayesGlm.Priors.Beliefs;

/// <summary>Finds κ and λ from what a person can state about a mean (Eaves and Chang, 1992, section 3).</summary>
internal static class Elicitation
{
    /// <summary>A solution must reproduce what was stated to this relative accuracy.</summary>
    public const double Accuracy = 1e-6;

    private const double Rounding = 1e-15;

    public static ConjugateParameters FromParameters(ConjugateForm form, double kappa, double lambda) =>
        form.Allows(new(kappa, lambda))
            ? new(kappa, lambda)
            : throw GlmException.Of(
                $"The parameters kappa = {kappa} and lambda = {lambda} give neither a distribution of the",
                $"mean nor a limit of such.",
                $"Take lambda > 0 and kappa/lambda within {form.Range}.");

    public static ConjugateParameters FromSize(ConjugateForm form, double mean, double size) =>
        form.Range.Contains(mean) && (form.Variance.AllowsEnds || mean != form.Variance.Origin)
            ? ConjugateParameters.FromMean(mean, size)
            : throw GlmException.Of(
                $"The mean {mean} lies outside the family's range {form.Range}.",
                $"State the mean for one trial or one unit of exposure.");

    /// <summary>Under a quadratic variance, the variance of the mean is v(m)/(λ − t).</summary>
    public static ConjugateParameters FromStandardDeviation(ConjugateForm form, double mean, double deviation)
    {
        RequireInside(form, mean, "mean");
        if (form.IsPower)
        {
            return PowerElicitation.FromStandardDeviation(form.Variance.Power, mean, deviation);
        }

        double sizeLessT = SizeOfNormal(form, mean, deviation);
        if (form.Variance.T < 0 && sizeLessT <= -form.Variance.T * (1 + Rounding))
        {
            double widest = form.RootOfVariance(mean) / Math.Sqrt(-form.Variance.T);
            throw GlmException.Of(
                $"A mean of {mean} within {form.Range} must have a standard deviation below {widest:G6}.",
                $"State a smaller one.");
        }

        return Held(form, mean, form.Variance.T + sizeLessT);
    }

    /// <summary>For each curvature one peak fits the lower limit; the curvature then fits the upper.</summary>
    public static ConjugateParameters FromLimits(ConjugateForm form, double lower, double upper, double tail)
    {
        RequireInside(form, lower, "lower limit");
        RequireInside(form, upper, "upper limit");
        if (form.IsPower)
        {
            return PowerElicitation.FromLimits(form.Variance.Power, lower, upper, tail);
        }

        double low = form.Scale(lower), high = form.Scale(upper);
        double deviations = 2 * Quantiles.NormalUpper(tail), spread = (high - low) / deviations;
        if (IsNormal(form, spread))
        {
            double middle = lower + ((upper - lower) / 2);
            return Held(form, middle, SizeOfNormal(form, middle, (upper - lower) / deviations));
        }

        double UpperMiss(double logCurvature) => 1 - (form.Areas(high, FittingLower(logCurvature)).Upper / tail);
        ConjugateParameters prior = FittingLower(RisingRoot.Find(UpperMiss, LogCurvature(spread), 0.5));
        return Agrees(form.Areas(low, prior).Lower, tail) && Agrees(form.Areas(high, prior).Upper, tail)
            ? prior
            : throw OutOfReach();

        ConjugateParameters FittingLower(double logCurvature)
        {
            ConjugateParameters At(double y) => form.Peaked(y, Math.Exp(logCurvature));
            double LowerMiss(double y) => 1 - (form.Areas(low, At(y)).Lower / tail);
            return At(RisingRoot.Find(LowerMiss, (low + high) / 2, Math.Min(spread, 1)));
        }
    }

    /// <summary>
    /// The ratio is of odds if the mean has two bounds, of distances from the bound if it has one, else of the limits.
    /// </summary>
    public static ConjugateParameters FromRatio(ConjugateForm form, double mean, double ratio, double tail)
    {
        RequireInside(form, mean, "mean");
        if (form.IsPower)
        {
            return PowerElicitation.FromRatio(form.Variance.Power, mean, ratio, tail);
        }

        if (form.Variance.Scale == MeanScale.Plain)
        {
            return FromRatioOfLimits(form, mean, ratio, tail);
        }

        // The gamma's prior has a mean only while its shape, λ/t + 1, is above 1.
        double wanted = Math.Log(ratio), spread = wanted / (2 * Quantiles.NormalUpper(tail));
        if (form.Variance.Shape == VarianceShape.Gamma && Width(form.Peaked(0, 1)) is var widest && wanted >= widest)
        {
            throw TooWide(widest, ", or the limits themselves with Belief.Between");
        }

        double sizeOfUnitCurvature = SizeOfNormal(form, mean, form.Slope(mean));
        if (IsNormal(form, spread))
        {
            return Held(form, mean, sizeOfUnitCurvature / (spread * spread));
        }

        double SizeAt(double logCurvature) => sizeOfUnitCurvature * Math.Exp(logCurvature);
        double Shortfall(double logCurvature) =>
            1 - (Width(ConjugateParameters.FromMean(mean, SizeAt(logCurvature))) / wanted);
        ConjugateParameters found = Held(form, mean, SizeAt(RisingRoot.Find(Shortfall, LogCurvature(spread), 1)));
        return Agrees(Width(found), wanted) ? found : throw OutOfReach();

        double Width(ConjugateParameters prior) =>
            form.Quantile(TailAreas.FromUpper(tail), prior) - form.Quantile(TailAreas.FromLower(tail), prior);
    }

    public static GlmException TooWide(double logOfWidest, string alternative = "") => GlmException.Of(
        $"No conjugate prior is that wide:",
        $"at this probability the ratio of the limits must be below {Math.Exp(logOfWidest):G6}.",
        $"State a smaller ratio{alternative}.");

    public static GlmException OutOfReach() => GlmException.Of(
        $"The conjugate prior that fits it has parameters too large or too small to compute.",
        $"State a more moderate spread, or change the units.");

    /// <summary>Where the mean has no bound, both limits must lie on its side of 0.</summary>
    private static ConjugateParameters FromRatioOfLimits(ConjugateForm form, double mean, double ratio, double tail)
    {
        if (mean == 0)
        {
            throw new GlmException(
                "Limits on both sides of a mean of 0 have no ratio. State the limits themselves with Belief.Between.");
        }

        double deviation = Math.Abs(mean) * ((ratio - 1) / (ratio + 1)) / Quantiles.NormalUpper(tail);
        double sizeOfNormal = SizeOfNormal(form, mean, deviation);
        if (IsNormal(form, deviation / form.Slope(mean)))
        {
            return Held(form, mean, sizeOfNormal);
        }

        // As the size falls the prior drifts to the vertex of the variance, so the ratio may rise and fall again.
        // Long strides could miss that.
        const double Stride = 0.25;
        double first = Math.Log(Math.Max(sizeOfNormal, form.Variance.T)) + 2;
        double last = Math.Log(form.Variance.T * form.Variance.Unit / form.Slope(mean)) - 10;
        for (double logSize = first; logSize > last; logSize -= Stride)
        {
            if (Slack(logSize) <= 0)
            {
                return Held(form, mean, Math.Exp(RisingRoot.Find(Slack, logSize, Stride)));
            }
        }

        throw GlmException.Of(
            $"No conjugate prior has the mean {mean} and limits in the ratio {ratio}.",
            $"State a smaller ratio, or the limits themselves with Belief.Between.");

        // How much further from 0 the nearer limit is than the ratio asks, as a share of their sizes.
        double Slack(double logSize)
        {
            var prior = ConjugateParameters.FromMean(mean, Math.Exp(logSize));
            double low = form.Mean(form.Quantile(TailAreas.FromLower(tail), prior)) / mean;
            double high = form.Mean(form.Quantile(TailAreas.FromUpper(tail), prior)) / mean;
            return (Math.Min(low, high) - (Math.Max(low, high) / ratio)) / double.Hypot(low, high);
        }
    }

    private static bool IsNormal(ConjugateForm form, double spreadOfY) =>
        form.Variance.Shape == VarianceShape.Normal || spreadOfY < ConjugateForm.Narrow;

    /// <summary>v(m)/σ², the size at which a prior that is nearly normal has this standard deviation.</summary>
    private static double SizeOfNormal(ConjugateForm form, double mean, double deviation) =>
        Math.Pow(form.RootOfVariance(mean) / deviation, 2);

    /// <summary>Where to start a search. A narrow y is nearly normal, and a wide one nearly exponential.</summary>
    private static double LogCurvature(double spread) => -Math.Log(spread * Math.Min(spread, 1));

    /// <summary>The prior of a mean and a size, unless its parameters overflow or underflow.</summary>
    private static ConjugateParameters Held(ConjugateForm form, double mean, double size)
    {
        var prior = ConjugateParameters.FromMean(mean, size);
        return double.IsNormal(size) && double.IsFinite(prior.Kappa) && form.IsProper(prior)
            ? prior
            : throw OutOfReach();
    }

    private static void RequireInside(ConjugateForm form, double value, string name)
    {
        if (!(value > form.Range.Lower && value < form.Range.Upper))
        {
            throw GlmException.Of(
                $"The {name} {value} is not strictly inside the family's range {form.Range}.",
                $"State it for one trial or one unit of exposure.");
        }
    }

    private static bool Agrees(double found, double wanted) => Math.Abs(found / wanted - 1) < Accuracy;
}

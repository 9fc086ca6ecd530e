namespace BayesGlm.Families.Curves;

/// <summary>A function's value with its first and second derivatives.</summary>
internal readonly record struct Jet<T>(T Value, T Slope, T SecondDerivative);

/// <summary>The formula of a curve. Outside its domain the value is not finite.</summary>
internal interface ICurveFormula
{
    Jet<T> At<T>(T x)
        where T : struct, ILanes<T>;
}

/// <summary>A smooth function that acts on padded spans and carries two derivatives along by the chain rule.</summary>
internal abstract class Curve
{
    /// <summary>Stands for an infinite η or logit: every curve is at its limit here, and none overflows.</summary>
    public const double InfinityStandIn = 1e100;

    public static Curve Of<TFormula>(TFormula formula)
        where TFormula : struct, ICurveFormula => Lanes.Choose<Curve>(
            () => new Kernel<TFormula, Lanes512>(formula),
            () => new Kernel<TFormula, Lanes256>(formula),
            () => new Kernel<TFormula, Lanes128>(formula));

    /// <summary>Applies curves in turn to x, giving the result and its first two derivatives in x.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Compose(
        Curve[] curves, ReadOnlySpan<double> x, Span<double> value, Span<double> slope, Span<double> secondDerivative)
    {
        x.CopyTo(value);
        Vectors.Fill(slope, 1);
        secondDerivative.Clear();
        foreach (Curve curve in curves)
        {
            curve.Apply(value, slope, secondDerivative);
        }
    }

    protected abstract void Apply(Span<double> value, Span<double> slope, Span<double> secondDerivative);

    internal sealed class Kernel<TFormula, T>(TFormula formula) : Curve
        where TFormula : struct, ICurveFormula
        where T : struct, ILanes<T>
    {
        [MethodImpl(Lanes.Kernel)]
        protected override void Apply(Span<double> value, Span<double> slope, Span<double> secondDerivative)
        {
            for (int i = 0; i < value.Length; i += T.Count)
            {
                Jet<T> outer = formula.At(T.Load(value, i));
                T inner = T.Load(slope, i);
                outer.Value.Store(value, i);
                (outer.Slope * inner).Store(slope, i);
                T second = (outer.SecondDerivative * inner * inner) + (outer.Slope * T.Load(secondDerivative, i));
                second.Store(secondDerivative, i);
            }
        }
    }
}

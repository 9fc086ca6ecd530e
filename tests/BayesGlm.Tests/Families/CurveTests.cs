using BayesGlm.Families.Curves;
using BayesGlm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Families;

/// <summary>Each curve at each vector width, against its plain formula and that formula's numerical derivatives.</summary>
public class CurveTests
{
    [Fact]
    public void The_changes_of_scale_match_their_formulas()
    {
        Hold(new AffineCurve(2, 4), x => (x - 2) / 4, -3, 3);
        Hold(default(ExpCurve), Math.Exp, -3, 3);
        Hold(new LogCurve(-2), x => Math.Log(x) / -2, 0.5, 5);
        Hold(default(ReciprocalCurve), x => 1 / x, 0.5, 5);
        Hold(default(LogitCurve), SpecialFunctions.Logit, 0.2, 0.8);
        Hold(default(LogitOfLogCurve), x => SpecialFunctions.Logit(Math.Exp(x)), -4, -0.3);
        Hold(default(LogisticCurve), SpecialFunctions.Logistic, -4, 4);
        Hold(default(LogLogisticCurve), x => Math.Log(SpecialFunctions.Logistic(x)), -4, 4);
        Hold(default(TanCurve), Math.Tan, -1, 1);
    }

    [Fact]
    public void The_probability_links_give_the_logit_of_their_mean()
    {
        Hold(default(ProbitCurve), x => Math.Log(Normal.CDF(0, 1, x) / Normal.CDF(0, 1, -x)), -9, 9);
        Hold(default(CLogLogCurve), x => Math.Log(Math.Exp(Math.Exp(x)) - 1), -3, 3);
        Hold(default(CauchitCurve), x => SpecialFunctions.Logit(Cauchy.CDF(0, 1, x)), -6, 6);
        Hold(new WhittemoreCurve(0.3), x => Math.Log(Math.Exp(x) - 0.3), -0.5, 4);
        Hold(new RoundedWhittemoreCurve(0.3, 0.2), x => Math.Log((Math.Exp(x) - 0.3 + double.Hypot(Math.Exp(x) - 0.3, 0.2)) / 2), -4, 4);
        Hold(new WhittemoreCurve(-0.3), x => Math.Log(Math.Exp(x) + 0.3), -4, 4);
    }

    private static void Hold<TFormula>(TFormula formula, Func<double, double> plain, double from, double to)
        where TFormula : struct, ICurveFormula
    {
        double[] x = Generate.LinearSpaced(24, from, to), value = new double[x.Length], slope = new double[x.Length], bend = new double[x.Length];
        Curve[] widths = [new Curve.Kernel<TFormula, Lanes128>(formula), new Curve.Kernel<TFormula, Lanes256>(formula), new Curve.Kernel<TFormula, Lanes512>(formula)];
        foreach (Curve curve in widths)
        {
            Curve.Compose([curve], x, value, slope, bend);
            Close.Absolute(x.Select(plain), value, 1e-12);
            Close.Absolute(x.Select(at => Differences.Slope(plain, at)), slope, 1e-7);
            Close.Absolute(x.Select(at => Differences.SecondDerivative(plain, at)), bend, 1e-6);
        }
    }
}

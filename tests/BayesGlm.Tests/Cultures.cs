using System.Globalization;

namespace BayesGlm.Tests;

internal static class Cultures
{
    /// <summary>Does some work with another current culture.</summary>
    public static T In<T>(CultureInfo culture, Func<T> work)
    {
        CultureInfo previous = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = previous;
        }
    }

    public static void In(CultureInfo culture, Action work) => In(culture, () =>
    {
        work();
        return true;
    });
}

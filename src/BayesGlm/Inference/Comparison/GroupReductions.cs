using BayesGlm.Formulas;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Inference.Comparison;

/// <summary>
/// The least steps by which a model's group terms can be made simpler, as in lmerTest's <c>ranova</c>. A term loses one
/// slope that no interaction contains, and its intercept only if that is correlated with nothing.
/// </summary>
internal static class GroupReductions
{
    /// <summary>What each step drops, and the model that is left, which can be fitted but cannot predict.</summary>
    public static IEnumerable<(string Name, Likelihood Reduced)> Of(Likelihood likelihood) =>
        from f in Enumerable.Range(0, likelihood.Model.Groups.Length)
        let terms = TermsOf(likelihood.Model.Groups[f], likelihood.Data.Groups[f])
        from t in Enumerable.Range(0, terms.Length)
        from step in Steps(terms[t], hasIntercept: likelihood.Data.Groups[f].Columns.Contains(null))
        let reduced = terms[t] with { Columns = step.Kept }
        select (step.Name, With(likelihood, f, [.. terms[..t], reduced, .. terms[(t + 1)..]]));

    private static Term[] TermsOf(GroupEncoding group, GroupFactor factor)
    {
        List<Term> terms = [];
        int first = 0;
        foreach ((GroupTerm term, DesignEncoding encoding) in group.Terms.Zip(group.Effects))
        {
            int end = first + encoding.ColumnNames.Count;
            terms.Add(new(term, encoding, factor.Columns[first..end]));
            first = end;
        }

        return [.. terms];
    }

    private static IEnumerable<(string Name, double[]?[] Kept)> Steps(Term term, bool hasIntercept)
    {
        (GroupTerm syntax, DesignEncoding encoding, double[]?[] columns) = term;
        if (encoding.HasIntercept && (columns.Length == 1 || !syntax.IsCorrelated))
        {
            yield return Step("(Intercept)", columns[1..]);
        }

        foreach (EncodedTerm slope in encoding.Terms.Where(slope => !encoding.Terms.Any(slope.IsMarginalTo)))
        {
            int first = slope.FirstColumn, end = first + slope.ColumnCount;

            // A factor with a column for every level holds the intercept, which stays.
            bool holdsIntercept = !hasIntercept && syntax.IsCorrelated && AddUpToOne(columns[first..end]);
            double[]?[] intercept = holdsIntercept ? [null] : [];
            yield return Step(slope.Name, [.. intercept, .. columns[..first], .. columns[end..]]);
        }

        (string, double[]?[]) Step(string name, double[]?[] kept) =>
            (kept is [] ? syntax.Text : $"{name} in {syntax.Text}", kept);
    }

    private static bool AddUpToOne(double[]?[] columns) => columns is [{ } first, _, ..]
        && Enumerable.Range(0, first.Length).All(row => columns.Sum(column => column?[row] ?? 1) == 1);

    /// <summary>The model with other terms for one grouping factor, which goes if they have no columns.</summary>
    private static Likelihood With(Likelihood likelihood, int f, Term[] terms)
    {
        List<GroupEncoding> groups = [.. likelihood.Model.Groups];
        List<GroupFactor> factors = [.. likelihood.Data.Groups];
        Term[] left = Array.FindAll(terms, term => term.Columns is not []);
        if (left is [])
        {
            groups.RemoveAt(f);
            factors.RemoveAt(f);
        }
        else
        {
            var encodings = left.Select(term => DesignEncoding.ForMatrix(term.Columns.Length, hasIntercept: false));
            groups[f] = new(Array.ConvertAll(left, term => term.Syntax), [.. encodings], groups[f].Levels);
            factors[f] = factors[f] with { Columns = [.. left.SelectMany(term => term.Columns)] };
        }

        return likelihood with
        {
            Model = likelihood.Model with { Groups = [.. groups] },
            Data = likelihood.Data with { Groups = [.. factors] },
        };
    }

    private sealed record Term(GroupTerm Syntax, DesignEncoding Encoding, double[]?[] Columns);
}

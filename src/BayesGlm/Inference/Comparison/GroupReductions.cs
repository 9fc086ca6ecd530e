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
    public static IEnumerable<(string Name, Likelihood Reduced)> Of(Likelihood likelihood, Execution execution) =>
        from f in Enumerable.Range(0, likelihood.Model.Groups.Length)
        let terms = TermsOf(likelihood.Model.Groups[f], f)
        from t in Enumerable.Range(0, terms.Length)
        from step in Steps(terms[t], columns => HoldIntercept(likelihood, f, columns, execution))
        let reduced = terms[t] with { Columns = step.Kept }
        select (step.Name, With(likelihood, f, [.. terms[..t], reduced, .. terms[(t + 1)..]]));

    private static Term[] TermsOf(GroupEncoding group, int factor)
    {
        List<Term> terms = [];
        int first = 0;
        foreach ((GroupTerm term, DesignEncoding encoding) in group.Terms.Zip(group.Effects))
        {
            IEnumerable<int> columns = Enumerable.Range(first, encoding.ColumnNames.Count);
            terms.Add(new(term, encoding, [.. columns.Select(j => new DerivedColumn(factor, [new(j, 1)]))]));
            first += encoding.ColumnNames.Count;
        }

        return [.. terms];
    }

    private static IEnumerable<(string Name, DerivedColumn?[] Kept)> Steps(
        Term term, Func<DerivedColumn?[], bool> holdIntercept)
    {
        (GroupTerm syntax, DesignEncoding encoding, DerivedColumn?[] columns) = term;
        if (encoding.HasIntercept && (columns.Length == 1 || !syntax.IsCorrelated))
        {
            yield return Step("(Intercept)", columns[1..]);
        }

        foreach (EncodedTerm slope in encoding.Terms.Where(slope => !encoding.Terms.Any(slope.IsMarginalTo)))
        {
            int first = slope.FirstColumn, end = first + slope.ColumnCount;
            DerivedColumn?[] intercept = syntax.IsCorrelated && holdIntercept(columns[first..end]) ? [null] : [];
            yield return Step(slope.Name, [.. intercept, .. columns[..first], .. columns[end..]]);
        }

        (string, DerivedColumn?[]) Step(string name, DerivedColumn?[] kept) =>
            (kept is [] ? syntax.Text : $"{name} in {syntax.Text}", kept);
    }

    /// <summary>A factor with a column for every level holds the intercept, which stays.</summary>
    private static bool HoldIntercept(Likelihood likelihood, int f, DerivedColumn?[] columns, Execution execution) =>
        columns.Length > 1
        && !likelihood.Sample.Data.Groups[f].Columns.Contains(null)
        && likelihood.Sum(new RowsNotOne(new(f, [.. columns.SelectMany(each => each!.Shares)])), execution) is [0];

    /// <summary>The model with other terms for one grouping factor, which goes if they have no columns.</summary>
    private static Likelihood With(Likelihood likelihood, int f, Term[] terms)
    {
        static DerivedFactor Joined(int factor, Term[] terms) => new(factor, [.. terms.SelectMany(t => t.Columns)]);
        List<GroupEncoding> groups = [.. likelihood.Model.Groups];
        List<DerivedFactor> factors = [.. groups.Select((group, g) => Joined(g, TermsOf(group, g)))];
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
            factors[f] = Joined(f, left);
        }

        return new Regrouping([.. factors]).Of(likelihood, [.. groups]);
    }

    private sealed record Term(GroupTerm Syntax, DesignEncoding Encoding, DerivedColumn?[] Columns);

    /// <summary>The number of rows in which a column is not 1.</summary>
    private sealed record RowsNotOne(DerivedColumn Column) : DataSum
    {
        public override BatchContents Reads() => BatchContents.Responses;

        public override double[] Of(Likelihood rows, Execution execution) =>
            [Column.Of(rows.Data)!.Count(value => value != 1)];
    }
}

using BayesGlm.Formulas.Syntax;
using BayesGlm.Model;
using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>
/// Fitted means against one column, over the data. A colour stands for a group of rows or a category, or else for a
/// fit.
/// </summary>
internal static class CurvePlot
{
    /// <summary>In the order of their patterns.</summary>
    private static readonly Role[] Roles = [Role.Main, Role.Fit, Role.Prior];

    public static Plot Draw(CurveSource[] sources, Dataset data, string column, CurvePlotOptions options)
    {
        int own = sources.Length;
        sources = CurveSource.WithOverlays(sources, options);
        RequireComparable(sources);
        ModelSpecification model = sources[0].Model;
        var rows = new CurveData(Array.ConvertAll(sources, source => source.Model), data, column, options);
        Group[] groups = Groups(model, rows, options.Category);
        if (groups.Length > 1 && sources.Length > Curve.Styles)
        {
            throw GlmException.Of(
                $"At most {Curve.Styles} fits can be told apart when each has several curves.",
                $"Draw fewer fits, or one curve of each.");
        }

        Curve[] curves =
        [
            .. from g in Enumerable.Range(0, groups.Length)
               from s in Enumerable.Range(0, sources.Length)
               select new Curve(
                   LabelOf(groups[g], sources[s]),
                   groups.Length > 1 ? Chart.Colour(g) : sources[s].Role.Colour(s, own),
                   own == 1 ? Array.IndexOf(Roles, sources[s].Role) : s % Curve.Styles,
                   sources[s].Role,
                   [.. sources[s].Predict(rows.Along(groups[g].Level), groups[g].Category, options.Level)]),
        ];
        Estimate[] all = [.. curves.SelectMany(curve => curve.Means)];
        if (!all.Any(mean => double.IsFinite(mean.Value)))
        {
            throw GlmException.Of(
                $"There is no mean to draw along {Quoted.Text(column)}: it would depend on an aliased coefficient.",
                $"Remove the aliased terms, or hold the other columns elsewhere.");
        }

        // No response measures a part, and only the count follows the exposure.
        string? part = model.Family.Definition.HasCategories ? null : options.Category;
        var parameter = Array.Find(model.Family.Definition.Parts, each => each.Name == part);
        string perUnit = rows.UnitExposure is { } exposure && parameter is null ? $" / {exposure}" : "";
        var chart = new Chart(column, ResponseName(model, options.Category) + perUnit);
        bool isProportion = model.Family.Definition.HasTrials || part == "zero";
        Point[][] observed =
            [.. groups.Select(group => part is null ? rows.Observed(group.Level, model.MeanOf(group.Category)) : [])];
        var points = new ObservedPoints(observed, isProportion, rows.X.IsDiscrete);
        Estimate[] fitted = [.. curves.Where(curve => curve.Role != Role.Prior).SelectMany(curve => curve.Means)];
        Interval view = View([.. points.Heights, .. fitted.Select(mean => mean.Value)], fitted, isProportion);

        // More than two bands over the same data hide one another.
        bool hasIntervals = (rows.X.IsDiscrete || own == 1 || sources.Length <= 2) && all.Any(mean => mean.HasInterval);
        double[][] examples = curves.Length == 1 && !rows.X.IsDiscrete && sources[0].Examples is { } few
            ? few(rows.Along(0), groups[0].Category)
            : [];
        if (rows.X.IsDiscrete)
        {
            points.Draw(chart, sources.Length);
            foreach ((int k, Curve curve) in curves.Index())
            {
                curve.DrawLevels(chart, Chart.Dodge(k, curves.Length), view);
            }

            chart.NameColumns(rows.X.Levels.Select(level => level.Name));
        }
        else
        {
            double opacity = own * groups.Length == 1 ? 0.2 : 0.11;
            Array.ForEach(hasIntervals ? curves : [], curve => curve.DrawBand(chart, rows.Places, view, opacity));
            Array.ForEach(examples, means => Curve.DrawExample(chart, means, rows.Places, view));
            Array.ForEach(curves, curve => curve.DrawLine(chart, rows.Places, view));
            points.Draw(chart, sources.Length);
        }

        if (options.LogScale)
        {
            chart.SetTicks(LogTicks(rows.Places[0], rows.Places[^1]));
        }

        string band = sources.All(source => source.Band == sources[0].Band) ? sources[0].Band
            : sources.Any(source => source.Band == "credible") ? "pointwise"
            : "Wald";
        string intervals = hasIntervals
            ? $" with {Words.Percent(options.Level)} {band} {(rows.X.IsDiscrete ? "intervals" : "band")}"
            : "";
        string subject = sources is [{ Examples: not null }] ? "Mean under the prior" : "Fitted mean";
        subject = part is null ? subject : sources is [{ Examples: not null }] ? "Under the prior" : "Fitted value";
        chart.Note($"{subject}{intervals}{(points.ArePooled ? "; points are means of groups of rows" : "")}");
        if (all.Any(mean => mean.Value < view.Lower || mean.Value > view.Upper) && options.Prior is not null)
        {
            chart.Note("The prior's curve runs off the axis");
        }

        if (examples is not [])
        {
            chart.Note($"The thin lines are {Words.Count(examples.Length)} of the draws");
        }

        if (sources.Any(source => source.IsOfTypicalGroup))
        {
            chart.Note("Group effects are set to 0: the fit is for a typical group");
        }

        NoteConditions(chart, rows.Conditions, hasPoints: part is null);
        Interval across = rows.X.IsDiscrete ? new(-0.6, rows.Places.Length - 0.4) : Chart.Span(rows.Places, 0.03);
        return chart.Finish(across, view);
    }

    private static string LabelOf(Group group, CurveSource source) =>
        string.Join(", ", new[] { group.Label, Words.Of(source.Label, 72) }.Where(part => part != ""));

    private static void NoteConditions(Chart chart, string[] conditions, bool hasPoints)
    {
        if (conditions.Length > 0)
        {
            int WidthOfFirst(int count) => conditions.Take(count).Sum(text => text.Length + 2);
            int shown = Math.Max(1, conditions.TakeWhile((_, i) => WidthOfFirst(i + 1) <= 44).Count());
            string more = shown < conditions.Length ? $" and {Words.Count(conditions.Length - shown)} more" : "";
            string listed = string.Join(", ", conditions.Take(shown));
            chart.Note($"The fit is at {listed}{more}{(hasPoints ? "; the points are from all rows" : "")}");
        }
    }

    private static void RequireComparable(CurveSource[] sources)
    {
        if (sources.Length is 0 || sources.Length > Chart.Colours)
        {
            throw GlmException.Of($"There are {sources.Length} fits to draw. Give from 1 to {Chart.Colours}.");
        }

        if (Array.Find(sources, source => Scale(source.Model) != Scale(sources[0].Model)) is { } other)
        {
            throw GlmException.Of(
                $"{Quoted.Text(sources[0].Label)} and {Quoted.Text(other.Label)} differ in their response or exposure,",
                $"so they cannot share an axis. Draw them apart.");
        }

        static (string, string?, string) Scale(ModelSpecification model) =>
            (model.Encoding.State.Formula.Response.Text, model.Exposure, string.Join('\n', model.Categories));
    }

    private static Group[] Groups(ModelSpecification model, CurveData rows, string? category)
    {
        if (rows.By is { } by)
        {
            var labels = by.Levels.Select(level => $"{Words.Of(by.Name, 20)} = {Words.Of(level.Name, 24)}");
            return [.. labels.Select((label, i) => new Group(label, i, category))];
        }

        if (category is not null || !model.Family.Definition.HasCategories)
        {
            return [new("", 0, category)];
        }

        string[] all = model.Categories;
        return all.Length <= Chart.Colours
            ? Array.ConvertAll(all, name => new Group(Words.Of(name), 0, name))
            : throw GlmException.Of(
                $"At most {Chart.Colours} curves can be told apart, and there are {all.Length} categories.",
                $"Name one of {Quoted.List(all)}.");
    }

    private static string ResponseName(ModelSpecification model, string? category)
    {
        Expression response = model.Encoding.State.Formula.Response;
        string name = response is NameExpression column ? column.Name : response.Text;
        return model switch
        {
            { Family.Definition.HasCategories: true } =>
                category is null ? "Probability" : $"Probability of {category}",
            _ when category is "zero" =>
                model.Family.Distributional!.IsMixture ? "Probability of a structural zero" : "Probability of a zero",
            _ when category is "count" =>
                model.Family.Distributional!.IsMixture ? $"{name}, without structural zeros" : $"{name}, if above 0",
            { Family.Definition.HasTrials: false } => category is null ? name : $"{category} of {name}",
            { Categories: [_, string success] } => $"Probability that {name} is {success}",
            _ when response is CallExpression { Function: "cbind" } counts =>
                $"Proportion {counts.Arguments[0].Value.Text}",
            _ => $"Probability of {name}",
        };
    }

    /// <summary>The band may stretch the view, but not so far that the data are lost in it.</summary>
    private static Interval View(double[] heights, Estimate[] means, bool isProportion)
    {
        Interval room = isProportion ? new(0, 1) : Chart.Span(heights, margin: 1);
        var limits = means.SelectMany(mean => mean.Numbers).Select(value => Math.Clamp(value, room.Lower, room.Upper));
        return Chart.Span([.. heights, .. limits]);
    }

    /// <summary>The roundest numbers of which at least four lie between two powers of ten.</summary>
    public static IEnumerable<(double, string)> LogTicks(double from, double to)
    {
        double[][] choices = [[1], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 5, 7], [1, 2, 3, 4, 5, 6, 7, 8, 9]];
        int first = (int)Math.Floor(from);
        int decades = (int)Math.Ceiling(to) - first + 1;
        int stride = 1 + (decades / 9);
        int[] powers = [.. Enumerable.Range(first, decades).Where(power => power % stride == 0)];
        double[] even = [.. Enumerable.Range(0, 4).Select(step => Math.Pow(10, double.Lerp(from, to, step / 3.0)))];
        double[] values = choices
            .Select(leads => powers.SelectMany(power => leads.Select(lead => lead * Math.Pow(10, power))))
            .Select(ticks => ticks.Where(IsOnAxis).ToArray())
            .FirstOrDefault(ticks => ticks.Length >= 4, even);
        return values.Select(value => (Math.Log10(value), Words.Number(value, 4)));

        bool IsOnAxis(double tick) => Math.Log10(tick) >= from - 1e-9 && Math.Log10(tick) <= to + 1e-9;
    }

    /// <summary>The rows of one level of a second column, or one category or part.</summary>
    private sealed record Group(string Label, int Level, string? Category);
}

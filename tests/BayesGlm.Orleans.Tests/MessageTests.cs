using System.Text;
using System.Text.Json;
using BayesGlm.Messages;
using BayesGlm.Silos;

namespace BayesGlm.Orleans.Tests;

public class MessageTests
{
    private static readonly Type[] Jobs = [.. typeof(Glm).Assembly.GetTypes().Where(type => !type.IsAbstract && Order.ResultOf(type) is not null)];

    [Fact]
    public void Every_job_and_its_result_can_be_sent()
    {
        Jobs.Should().Contain(typeof(Data.Streaming.SpoolJob)).And.OnlyContain(job => !job.ContainsGenericParameters);
        foreach (Type job in Jobs)
        {
            Type order = typeof(RunJob<>).MakeGenericType(Order.ResultOf(job)!);
            PlainTypes.VariantsOf(typeof(Order)).Should().ContainValue(order);
            Reach(order, Order.ResultOf(job)!).Should().Contain(job);
        }

        Obstacles([.. Jobs, .. Jobs.Select(job => Order.ResultOf(job)!)]).Should().BeEmpty("these must be plain data, or marked NonSerialized");
    }

    [Fact]
    public void Only_the_functions_that_a_user_gives_keep_a_model_from_being_sent() =>
        Obstacles(typeof(ReadyBootstrap), typeof(ReadyChains), typeof(Draws.DrawShare)).Should().BeEquivalentTo(
            "AdaptedPrior.resolve", "ConjugatePrior.beliefAt", "RowsPrior.beliefAt", "PatternWeights.ofRow", "PatternWeights.ofPatterns",
            "BootstrapOptions.Progress", "BootstrapOptions.Share", "SampleOptions.Progress", "SampleOptions.Share");

    [Fact]
    public void No_job_can_name_a_file_or_a_folder()
    {
        Reach(Jobs).Should().NotContain([typeof(Data.Streaming.FileSet), typeof(SourceOptions)]).And.NotContain(type => type.IsAssignableTo(typeof(Data.Streaming.Partition)));
        Reach(typeof(Order)).Should().NotContain(typeof(SourceOptions));
    }

    [Fact]
    public void Values_keep_their_bits_and_what_was_shared_stays_shared()
    {
        double[] numbers = [-0.0, double.NaN, double.Epsilon, double.NegativeInfinity, 0.1 + 0.2];
        var sent = (numbers, Again: numbers, Boxed: numbers.ToList(), Texts: new[] { "é\"", "half \uD800", null }, Mark: '\uD800',
            Whole: (long?)long.MinValue, Hash: ulong.MaxValue, Named: new Dictionary<string, int[]> { ["b"] = [1], ["a"] = [] }, Contrasts.Sum);

        var got = RoundTrip(sent);

        got.numbers.Select(BitConverter.DoubleToInt64Bits).Should().Equal(numbers.Select(BitConverter.DoubleToInt64Bits));
        got.Boxed.Select(each => each.ToString("R", null)).Should().Equal(numbers.Select(each => each.ToString("R", null)));
        got.Again.Should().BeSameAs(got.numbers).And.NotBeSameAs(numbers);
        got.Texts.Should().Equal(sent.Texts);
        (got.Mark, got.Whole, got.Hash).Should().Be((sent.Mark, sent.Whole, sent.Hash));
        got.Named.Keys.Should().Equal("b", "a");
        got.Sum.Should().BeSameAs(Contrasts.Sum);
    }

    [Fact]
    public void Numbers_take_their_own_bytes_and_little_more() => MessageWriter.Write(new double[1000]).Length.Should().BeInRange(8000, 8020);

    [Theory]
    [InlineData("System.IO.FileInfo")]
    [InlineData("System.IO.FileInfo, System.Private.CoreLib")]
    [InlineData("BayesGlm.Data.Streaming.ArrayFile")]
    [InlineData("BayesGlm.Dataset")]
    [InlineData("BayesGlm.Silos.Order")]
    public void A_sender_cannot_choose_a_type_that_is_not_on_the_list(string type) =>
        FluentActions.Invoking(() => MessageReader.Read<Order>(Raw($$"""{"$type":"{{type}}"}""")))
            .Should().Throw<JsonException>().WithMessage("A message may not hold*");

    [Fact]
    public void A_function_can_be_neither_written_nor_read()
    {
        FluentActions.Invoking(() => MessageWriter.Write(Prior.AtRows(_ => null!))).Should().Throw<NotPlainException>();
        FluentActions.Invoking(() => MessageReader.Read<Prior>(Raw("""{"$type":"BayesGlm.Priors.RowsPrior","beliefAt":{},"totalSize":null}""")))
            .Should().Throw<JsonException>().WithMessage("A message may not hold*Func*");
    }

    internal static T RoundTrip<T>(T value) => MessageReader.Read<T>(MessageWriter.Write(value));

    private static byte[] Raw(string json) => [.. Encoding.UTF8.GetBytes(json), 0, 0, 0, 0];

    private static string[] Obstacles(params Type[] roots) =>
    [
        .. from type in Reach(roots)
           from member in MembersOf(type)
           where IsRefused(member.Type)
           select $"{type.Name}.{member.Name}",
        .. roots.Where(IsRefused).Select(root => root.Name),
    ];

    private static bool IsRefused(Type type) => PlainTypes.ShapeOf(type = Nullable.GetUnderlyingType(type) ?? type) == Shape.Refused
        || (PlainTypes.ShapeOf(type) == Shape.Sequence && IsRefused(PlainTypes.ItemOf(type)))
        || type.GenericTypeArguments.Any(IsRefused);

    private static IEnumerable<(string Name, Type Type)> MembersOf(Type type) => PlainTypes.ShapeOf(type) switch
    {
        Shape.Sequence => [("item", PlainTypes.ItemOf(type))],
        Shape.Fields when StandIns.For(type) is { } standIn => [("stand-in", standIn.Type)],
        Shape.Fields => PlainTypes.FieldsOf(type).Select(each => (each.Name, each.Field.FieldType)),
        _ => [],
    };

    /// <summary>Every type that a message of these types may hold.</summary>
    private static HashSet<Type> Reach(params Type[] roots)
    {
        HashSet<Type> reached = [];
        void Visit(Type type)
        {
            type = Nullable.GetUnderlyingType(type) ?? type;

            // A model of rows in memory has no streamed data.
            if (type != typeof(Model.IStreamedData) && reached.Add(type))
            {
                IEnumerable<Type> variants = PlainTypes.ShapeOf(type) == Shape.Fields ? PlainTypes.VariantsOf(type).Values : [];
                Array.ForEach([.. variants, .. MembersOf(type).Select(member => member.Type)], Visit);
            }
        }

        Array.ForEach(roots, Visit);
        return reached;
    }
}

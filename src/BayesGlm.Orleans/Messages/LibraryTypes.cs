using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using BayesGlm.Silos;

namespace BayesGlm.Messages;

/// <summary>The library's own types, which are found and need no registering.</summary>
internal static class LibraryTypes
{
    public static readonly Assembly[] Assemblies = [typeof(Glm).Assembly, typeof(LibraryTypes).Assembly];

    /// <summary>Kernels are compiled for each width of vector, and each machine takes those of its own.</summary>
    private static readonly Type OwnLanes =
        Lanes.Choose(() => typeof(Lanes512), () => typeof(Lanes256), () => typeof(Lanes128));

    private static readonly ConcurrentDictionary<Type, string> Names = [];

    /// <summary>Those that can have instances.</summary>
    public static Type[] Concrete { get; } = FindConcrete();

    public static string NameOf(Type type) =>
        Names.GetOrAdd(type, static type => type.ToString().Replace(OwnLanes.ToString(), "lanes"));

    private static Type[] FindConcrete()
    {
        Type[] all = [.. Assemblies.SelectMany(assembly => assembly.GetTypes())
            .Where(type => !type.IsAbstract && !type.IsDefined(typeof(CompilerGeneratedAttribute)))];
        Type[] closed = Array.FindAll(all, type => !type.ContainsGenericParameters);
        IEnumerable<Type> kernels = all
            .Where(type => type.IsClass && type.ContainsGenericParameters && type.GetGenericArguments().Any(IsLanes))
            .SelectMany(kernel => Instances(kernel, closed));
        return [.. closed, .. kernels, .. Order.ForJobsAmong(closed)];
    }

    private static bool IsLanes(Type parameter) => parameter.GetGenericParameterConstraints()
        .Any(each => each.IsGenericType && each.GetGenericTypeDefinition() == typeof(ILanes<>));

    /// <summary>A kernel's other parameters are formulas: the library's structs with some interface.</summary>
    private static IEnumerable<Type> Instances(Type kernel, Type[] closed)
    {
        IEnumerable<Type> Arguments(Type parameter) => IsLanes(parameter) ? [OwnLanes] : closed.Where(type =>
            type.IsValueType
            && parameter.GetGenericParameterConstraints() is var constraints
            && constraints.Any(each => each.IsInterface)
            && constraints.All(type.IsAssignableTo));

        IEnumerable<Type[]> choices = [[]];
        foreach (Type parameter in kernel.GetGenericArguments())
        {
            choices = choices.SelectMany(_ => Arguments(parameter), (earlier, next) => (Type[])[.. earlier, next]);
        }

        return choices.Select(kernel.MakeGenericType);
    }
}

using System.Reflection;

namespace Afp.Tests;

public class BoundaryTests
{
    private static readonly string[] Projects =
        ["Afp.UserInput", "Afp.Dsp", "Afp.Audio", "Afp.Fingerprint", "Afp.Augment", "Afp.Denoiser", "Afp.Index", "Afp.Recognition", "Afp.Broadcast", "Afp.Evaluation", "Afp.Server", "afp-train", "afp"];

    [Fact]
    public void A_project_is_opened_only_to_those_that_use_it()
    {
        IEnumerable<string> needless =
            from project in Projects
            from friend in FriendsOf(project).Intersect(Projects)
            where !Assembly.Load(friend).GetReferencedAssemblies().Any(name => name.Name == project)
            select $"{project} to {friend}";

        Assert.Empty(needless);
    }

    [Fact]
    public void The_server_sees_only_the_public_side_of_the_library() => Assert.DoesNotContain("Afp.Server", Projects.SelectMany(FriendsOf));

    [Fact]
    public void No_step_of_a_search_holds_or_takes_a_type_of_a_later_one()
    {
        const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        string[] steps = ["Queries", "Retrieval", "Verification", "Judging", "Searching"];
        int StepOf(Type type) => Array.FindIndex(steps, step => $"{type.Namespace}.".StartsWith($"Afp.Recognition.{step}.", StringComparison.Ordinal));
        IEnumerable<Type> PartsOf(Type type) => [type, .. type.GenericTypeArguments.SelectMany(PartsOf)];

        Type[] types = [.. typeof(Recognizer).Assembly.GetTypes().Where(type => StepOf(type) >= 0)];
        IEnumerable<string> backwards =
            from type in types
            let parameters = type.GetMethods(Declared).SelectMany(method => method.GetParameters().Append(method.ReturnParameter))
            from used in type.GetFields(Declared).Select(field => field.FieldType).Concat(parameters.Select(parameter => parameter.ParameterType)).SelectMany(PartsOf)
            where StepOf(used) > StepOf(type)
            select $"{type.Name} uses {used.Name}";

        Assert.Equal(steps.Length, types.Select(StepOf).Distinct().Count());
        Assert.Empty(backwards);
    }

    private static IEnumerable<string> FriendsOf(string project) => Assembly.Load(project).GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName);
}

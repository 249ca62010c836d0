/* assimp ignores <animation_clip>, and makes a clip of each <animation>: often one for each joint.
 */
#include "io/collada/document.h"
#include "io/key_table.h"
#include "io/number.h"

enum { MOST_COPIES = 4000000 };

typedef struct grouping {
    sn_job *job;
    xmlNode *library; /* the new one */
    sn_xml_list old_libraries;
    SN_ARRAY(struct sn_noted_clip) clips;
    int group_count;
    size_t copies;
} grouping;

static float time_attribute(const xmlNode *clip, const char *name, float absent) {
    const char *text = sn_xml_attribute(clip, name);
    double value = 0;
    return text && sn_parse_number(text, &value) && fabs(value) < 1e9 ? (float)value : absent;
}

static xmlNode *add_group(grouping *work) {
    xmlNode *group = sn_xml_add(work->job, work->library, "animation", NULL);
    sn_xml_set_attribute(work->job, group, "name", sn_format(work->job, "%d", work->group_count++));
    return group;
}

static void add_clip(grouping *work, const xmlNode *element, int group) {
    float start = time_attribute(element, "start", 0),
          end = time_attribute(element, "end", FLT_MAX);
    SN_PUSH(work->job, work->clips,
            (struct sn_noted_clip){sn_collada_name(work->job, element), group, start,
                                   end >= start ? end : FLT_MAX});
}

/* Their sources stay where they are, since ids hold throughout a document. */
static void copy_channels(grouping *work, xmlNode *group, const xmlNode *animation) {
    SN_XML_EACH(element, animation, NULL) {
        if (++work->copies > MOST_COPIES)
            sn_fail(work->job, SINEW_ERROR_LIMIT,
                    "its clips have more elements than the limit of %d", MOST_COPIES);
        if (sn_xml_is(element, "sampler") || sn_xml_is(element, "channel"))
            sn_xml_add_copy(work->job, group, element);
    }
}

static void group_as_declared(grouping *work, const xmlNode *clip_library) {
    sn_name_table *numbers = sn_name_table_create(work->job);
    sn_xml_list animations = {0};
    for (size_t l = 0; l < work->old_libraries.count; l++)
        SN_XML_EACH(animation, work->old_libraries.items[l], "animation") {
            if (sn_xml_attribute(animation, "id"))
                sn_name_table_set(numbers, sn_xml_attribute(animation, "id"),
                                  (int)animations.count);
            sn_xml_list_add(work->job, &animations, animation);
        }
    sn_key_table groups = {0}; /* clips that play the same animations share one */
    SN_XML_EACH(clip, clip_library, "animation_clip") {
        SN_ARRAY(int) played = {SN_NEW(work->job, int, 0), 0, 0};
        SN_XML_EACH(instance, clip, "instance_animation") {
            const char *url = sn_xml_attribute(instance, "url");
            int number = url && *url == '#' ? sn_name_table_find(numbers, url + 1) : -1;
            if (number >= 0)
                SN_PUSH(work->job, played, number);
        }
        if (played.count == 0 || !animations.items)
            continue;
        int number = (int)sn_key_add(
            work->job, &groups, (sn_text){(const char *)played.items, played.count * sizeof(int)});
        add_clip(work, clip, number);
        xmlNode *group = number == work->group_count ? add_group(work) : NULL;
        for (size_t a = 0; group && a < played.count; a++)
            copy_channels(work, group, animations.items[played.items[a]]);
    }
}

/* Without declared clips, animations play together until one moves what an earlier one does. */
static void group_by_targets(grouping *work, const xmlNode *library) {
    sn_name_table *movers = sn_name_table_create(work->job); /* the last clip, by target */
    xmlNode *group = NULL;
    for (const xmlNode *animation = library->children; animation; animation = animation->next) {
        if (!sn_xml_is(animation, "animation"))
            continue;
        SN_XML_EACH(channel, animation, "channel") {
            if (sn_name_table_find(movers, sn_xml_attribute(channel, "target")) ==
                work->group_count)
                group = NULL;
        }
        if (!group) {
            add_clip(work, animation, work->group_count);
            group = add_group(work);
        }
        copy_channels(work, group, animation);
        SN_XML_EACH(channel, animation, "channel") {
            if (sn_xml_attribute(channel, "target"))
                sn_name_table_set(movers, sn_xml_attribute(channel, "target"), work->group_count);
        }
    }
}

static void remove_channels(xmlNode *parent) {
    for (xmlNode *child = parent->children, *next; child; child = next) {
        next = child->next;
        if (sn_xml_is(child, "sampler") || sn_xml_is(child, "channel"))
            sn_xml_remove(child);
        else if (sn_xml_is(child, "animation"))
            remove_channels(child);
    }
}

void sn_collada_group_clips(sn_job *job, xmlNode *root, sn_import_notes *notes) {
    grouping work = {.job = job};
    for (xmlNode *child = root->children; child; child = child->next)
        if (sn_xml_is(child, "library_animations"))
            sn_xml_list_add(job, &work.old_libraries, child);
    if (work.old_libraries.count == 0)
        return;
    work.library = sn_xml_add(job, root, "library_animations", NULL);
    xmlNode *clip_library = sn_xml_child(root, "library_animation_clips");
    bool has_clips = sn_xml_child(clip_library, "animation_clip") != NULL;
    if (has_clips)
        group_as_declared(&work, clip_library);
    for (size_t l = 0; l < work.old_libraries.count; l++) {
        if (!has_clips)
            group_by_targets(&work, work.old_libraries.items[l]);
        remove_channels(work.old_libraries.items[l]);
    }
    if (clip_library)
        sn_xml_remove(clip_library);
    notes->clips = work.clips.items;
    notes->clip_count = (int)work.clips.count;
}
